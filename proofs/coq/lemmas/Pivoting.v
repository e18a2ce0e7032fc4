(* A tableau's columns solve its equations, and its rows are sums of them. A pivot keeps both. *)

From Kantorovich Require Export Tableau Arithmetic.

Lemma same_spec k l : reflect (k = l) (same k l).
Proof.
  destruct k, l; simpl; try (constructor; congruence);
    match goal with |- context [?i =? ?j] => destruct (Nat.eqb_spec i j) end; constructor; congruence.
Qed.

Lemma same_refl l : same l l = true.
Proof. destruct (same_spec l l); easy. Qed.

Lemma in_labels (l : label) ls : In l ls \/ ~ In l ls.
Proof.
  induction ls as [| k ls IH]; simpl; [tauto |]. destruct (same_spec k l); tauto.
Qed.

Lemma look_up_absent {A} l labels : forall values (x : A), ~ In l labels -> look_up l labels values x = x.
Proof.
  induction labels as [| k labels IH]; intros [| v values] x; simpl; auto.
  intros N. destruct (same_spec l k); [subst; tauto | auto].
Qed.

Lemma look_up_map {A} l labels f (x : A) : In l labels -> look_up l labels (map f labels) x = f l.
Proof.
  induction labels as [| k labels IH]; simpl; [tauto |].
  destruct (same_spec l k); intuition congruence.
Qed.

Lemma no_row T r c : ~ In r (rows T) -> entry T r c = 0.
Proof. intros N. unfold entry. rewrite (look_up_absent r) by auto. destruct (columns T); auto. Qed.

Lemma no_column T r c : ~ In c (columns T) -> entry T r c = 0.
Proof. apply look_up_absent. Qed.

Lemma nonzero_entry T r c : entry T r c <> 0 -> In r (rows T) /\ In c (columns T).
Proof.
  pose proof (no_row T r c). pose proof (no_column T r c).
  destruct (in_labels r (rows T)), (in_labels c (columns T)); tauto.
Qed.

Lemma entry_of rs cs f r c : In r rs -> In c cs -> entry (tableau_of rs cs f) r c = f r c.
Proof. intros. unfold entry. simpl. rewrite !look_up_map; auto. Qed.

Lemma in_replaced l old new ls : In l (replaced old new ls) <-> l = new \/ In l ls /\ l <> old.
Proof. simpl. rewrite filter_In. destruct (same_spec l old); simpl; intuition congruence. Qed.

Lemma pivot_rows T e l k : In k (rows (pivot T e l)) <-> k = e \/ In k (rows T) /\ k <> l.
Proof. apply in_replaced. Qed.

Lemma pivot_columns T e l k : In k (columns (pivot T e l)) <-> k = l \/ In k (columns T) /\ k <> e.
Proof. apply in_replaced. Qed.

Lemma in_variables j ls : In j (variables_in ls) <-> In (Var j) ls.
Proof.
  unfold variables_in. rewrite in_flat_map. split.
  - intros ([] & L & J); simpl in J; intuition congruence.
  - exists (Var j). simpl. auto.
Qed.

Lemma in_vars l js : In l (map Var js) <-> match l with Var j => In j js | _ => False end.
Proof. rewrite in_map_iff. split; [intros (j & <- & J); auto | destruct l; try easy; eauto]. Qed.

Lemma in_equations l k : In l (map Row (seq 0 k)) <-> match l with Row i => (i < k)%nat | _ => False end.
Proof.
  rewrite in_map_iff. split; [intros (j & <- & J%in_range); auto |].
  destruct l; try easy. intros I%in_range. eauto.
Qed.

Definition apart T := forall l, In l (rows T) -> ~ In l (columns T).
Definition down T c : label -> Qc := fun l => (if same l c then 1 else 0) - entry T l c.
Definition across T r : label -> Qc := fun l => (if same l r then 1 else 0) + entry T r l.

Section Pivot.
  Variables (T : tableau) (e l : label).
  Hypotheses (Apart : apart T) (Nonzero : entry T l e <> 0).

  Lemma pivot_entry r c :
    entry (pivot T e l) r c =
    if same r l || same c e then 0
    else if same r e then (if same c l then 1 else entry T l c) / entry T l e
    else if same c l then - entry T r e / entry T l e
    else entry T r c - entry T r e * entry T l c / entry T l e.
  Proof.
    destruct (nonzero_entry _ _ _ Nonzero) as [L E]. assert (l <> e) by (intros <-; apply (Apart l); auto).
    destruct (same_spec r l) as [-> |]; [apply no_row; rewrite pivot_rows; tauto |].
    destruct (same_spec c e) as [-> |]; [apply no_column; rewrite pivot_columns; intuition |].
    simpl. destruct (in_labels r (rows (pivot T e l))) as [R | R].
    - destruct (in_labels c (columns (pivot T e l))) as [C | C];
        [unfold pivot; rewrite entry_of by assumption; reflexivity |].
      rewrite no_column by auto. rewrite pivot_columns in C. destruct (same_spec c l); [tauto |].
      rewrite !(no_column T _ c) by tauto. destruct (same r e); field; auto.
    - rewrite no_row by auto. rewrite pivot_rows in R. destruct (same_spec r e); [tauto |].
      rewrite !(no_row T r) by tauto. destruct (same c l); field; auto.
  Qed.

  Ltac by_cases :=
    destruct (nonzero_entry _ _ _ Nonzero) as [L E];
    assert (NE : ~ In e (rows T)) by (intros I; apply (Apart e I E));
    pose proof (Apart l L) as NL;
    unfold down, across; rewrite pivot_entry;
    repeat match goal with |- context [same ?x ?y] => destruct (same_spec x y); try congruence end;
    subst; try tauto; simpl; rewrite ?(no_row T e), ?(no_column T _ l) by auto; field; auto.

  Lemma across_entering x : across (pivot T e l) e x = across T l x / entry T l e.
  Proof. by_cases. Qed.

  Lemma across_other r x : r <> e -> r <> l ->
    across (pivot T e l) r x = across T r x - entry T r e / entry T l e * across T l x.
  Proof. intros. by_cases. Qed.

  Lemma down_leaving x : down (pivot T e l) l x = - down T e x / entry T l e.
  Proof. by_cases. Qed.

  Lemma down_other c x : c <> e -> c <> l ->
    down (pivot T e l) c x = down T c x - entry T l c / entry T l e * down T e x.
  Proof. intros. by_cases. Qed.
End Pivot.

Definition subspace (S : (label -> Qc) -> Prop) :=
  forall s t u v x, S u -> S v -> (forall l, x l = s * u l + t * v l) -> S x.

Section Fitting.
  Variables Solution Sum : (label -> Qc) -> Prop.
  Hypotheses (Solutions : subspace Solution) (Sums : subspace Sum).

  Definition fits T :=
    apart T /\ (forall c, In c (columns T) -> Solution (down T c)) /\
    (forall r, In r (rows T) -> Sum (across T r)).

  Lemma pivot_fits T e l : fits T -> entry T l e <> 0 -> fits (pivot T e l).
  Proof.
    intros (A & Down & Across) N. destruct (nonzero_entry _ _ _ N) as [L E]. split; [| split].
    - intros k. rewrite pivot_rows, pivot_columns. pose proof (A k). pose proof (A l).
      intuition congruence.
    - intros c [-> | [C O]]%pivot_columns.
      + apply (Solutions (- / entry T l e) 0 _ _ _ (Down e E) (Down e E)).
        intros. rewrite down_leaving by auto. field; auto.
      + apply (Solutions 1 (- (entry T l c / entry T l e)) _ _ _ (Down c C) (Down e E)).
        intros. rewrite down_other; auto; [ring |]. intros ->. apply (A l L C).
    - intros r [-> | [R O]]%pivot_rows.
      + apply (Sums (/ entry T l e) 0 _ _ _ (Across l L) (Across l L)).
        intros. rewrite across_entering by auto. field; auto.
      + apply (Sums 1 (- (entry T r e / entry T l e)) _ _ _ (Across r R) (Across l L)).
        intros. rewrite across_other; auto; [ring |]. intros ->. apply (A e R E).
  Qed.

  Definition shaped T (R C : label -> Prop) :=
    fits T /\ (forall l, In l (rows T) <-> R l) /\ (forall l, In l (columns T) <-> C l).

  Lemma pivot_shaped T e l (R C R' C' : label -> Prop) :
    shaped T R C -> entry T l e <> 0 ->
    (R l -> C e -> forall k, (k = e \/ R k /\ k <> l <-> R' k) /\ (k = l \/ C k /\ k <> e <-> C' k)) ->
    shaped (pivot T e l) R' C'.
  Proof.
    intros (F & Rows & Columns) N H. destruct (nonzero_entry _ _ _ N) as [L%Rows E%Columns].
    split; [apply pivot_fits; auto |].
    split; intros k; rewrite ?pivot_rows, ?pivot_columns, ?Rows, ?Columns; apply H; auto.
  Qed.

  (* R and C are the rows and columns to be reached. Independence makes each pivot possible. *)
  Lemma exchange_shaped (R C : label -> Prop) going :
    (forall l, R l -> ~ C l) -> (forall l, In l going -> C l) ->
    (forall u, Sum u -> (forall l, ~ C l -> u l = 0) -> forall l, In l going -> u l = 0) ->
    forall coming T, (forall l, In l coming -> R l) ->
    (forall x, Solution x -> (forall l, ~ R l -> x l = 0) -> forall l, In l coming -> x l = 0) ->
    fits T ->
    (forall l, In l (rows T) \/ In l (columns T) <-> R l \/ C l) ->
    (forall l, In l (rows T) -> C l -> In l going) ->
    (forall l, In l (columns T) -> R l -> In l coming) ->
    shaped (exchange T coming going) R C.
  Proof.
    intros Disjoint Going RowsFree.
    induction coming as [| e coming IH]; intros T Coming ColumnsFree F All ToGo ToCome; simpl.
    - assert (Done : forall l, In l (rows T) -> ~ C l).
      { intros l L CL. destruct F as (A & _ & Across).
        assert (Z : across T l l = 0).
        { apply RowsFree; auto. intros k K. unfold across.
          destruct (same_spec k l); [congruence |]. rewrite no_column; [ring |].
          specialize (All k). specialize (ToCome k). simpl in ToCome. tauto. }
        unfold across in Z. rewrite same_refl, no_column in Z by auto. linear. }
      split; auto. split; intros l; specialize (All l); specialize (Done l);
        specialize (ToCome l); specialize (Disjoint l); simpl in ToCome; tauto.
    - assert (RE : R e) by (apply Coming; left; auto).
      destruct (find _ going) as [l |] eqn:Found;
        (apply IH; [intros; apply Coming; right; auto | intros; apply ColumnsFree; simpl; auto | ..]);
        auto.
      1-4: apply find_some in Found as [CL%Going N];
        destruct (equal_spec (entry T l e) 0) as [| N']; [easy |];
        destruct (nonzero_entry _ _ _ N') as [L E].
      + apply pivot_fits; auto.
      + intros k. rewrite pivot_rows, pivot_columns, <- All.
        destruct (same_spec k e) as [-> |]; [tauto |]. destruct (same_spec k l) as [-> |]; tauto.
      + intros k [-> | [K _]]%pivot_rows CK; auto. destruct (Disjoint e); auto.
      + intros k [-> | [K O]]%pivot_columns RK; [destruct (Disjoint l); auto |].
        destruct (ToCome k K RK); [congruence | auto].
      + intros k K RK. destruct (ToCome k K RK) as [<- |]; auto. destruct F as (A & Down & _).
        assert (Z : down T e e = 0).
        { apply ColumnsFree; simpl; auto. intros l O. unfold down.
          destruct (same_spec l e); [congruence |].
          destruct (in_labels l (rows T)) as [L | L]; [| rewrite no_row by auto; ring].
          assert (G : In l going) by (apply ToGo; auto; specialize (All l); tauto).
          apply (find_none _ _ Found) in G.
          destruct (equal_spec (entry T l e) 0) as [-> |]; [ring | easy]. }
        unfold down in Z. rewrite same_refl, no_row in Z by (intros L; apply (A e L K)). linear.
  Qed.
End Fitting.
