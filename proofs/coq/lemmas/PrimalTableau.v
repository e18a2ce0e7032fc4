(* What the rows and columns of Tables 1 and 2 mean. *)

From Kantorovich Require Export Chain Pivoting.

(* Reads [across] and [down] at a label that is not their own as plain entries. *)
Ltac entries := unfold across, down; cbn [same].

Section Meaning.
  Context {P : problem}.

  Definition primal_solution (x : label -> Qc) := every i below m,
    x (Row i) + row_sum (fun j => x (Var j)) i + a i * x Z_0 + b i * x Value = 0.

  Definition primal_sum (u : label -> Qc) :=
    let y := fun i => u (Row i) in
    (every j below n, u (Var j) = worth y j - u F_c * d j) /\ u Z_0 = mu y - u F_mu.

  Lemma primal_solutions : subspace primal_solution.
  Proof.
    intros s t u v x U V X i I.
    rewrite (row_sum_mix s (fun j => u (Var j)) t (fun j => v (Var j))), !X by auto.
    transitivity (s * 0 + t * 0); [| ring]. rewrite <- (U i I) at 1. rewrite <- (V i I). ring.
  Qed.

  Lemma primal_sums : subspace primal_sum.
  Proof.
    intros s t u v x [U U0] [V V0] X. split.
    - intros j J. rewrite (worth_mix s (fun i => u (Row i)) t (fun i => v (Row i))), !X, U, V by auto. ring.
    - rewrite (mu_mix s (fun i => u (Row i)) t (fun i => v (Row i))), !X, U0, V0 by auto. ring.
  Qed.

  Definition primal_rows (has_mu has_z0 : Prop) B l :=
    match l with Var j => In j B | F_c => True | F_mu => has_mu | Z_0 => has_z0 | _ => False end.
  Definition primal_columns (has_z0 : Prop) B l :=
    match l with
    | Var j => (j < n)%nat /\ ~ In j B | Row i => (i < m)%nat | Value => True | Z_0 => ~ has_z0
    | _ => False
    end.

  Definition Table has_mu has_z0 B T :=
    (forall j, In j B -> (j < n)%nat) /\
    shaped primal_solution primal_sum T (primal_rows has_mu has_z0 B) (primal_columns has_z0 B).

  Lemma set_up_fits objectives :
    incl objectives [F_c; F_mu] -> fits primal_solution primal_sum (primal_set_up objectives).
  Proof.
    intros O. set (T := primal_set_up objectives).
    assert (Rows : forall l, In l (rows T) ->
              match l with Row i => (i < m)%nat | F_c | F_mu => True | _ => False end).
    { intros l [[<- | [<- | []]]%O | L%in_equations]%in_app_iff; auto. destruct l; auto. }
    assert (Columns : forall l, In l (columns T) <->
              match l with Var j => (j < n)%nat | Value | Z_0 => True | _ => False end).
    { intros l. simpl. rewrite in_vars. destruct l; rewrite ?in_range; intuition congruence. }
    assert (NoRow : forall l c, match l with Row _ | F_c | F_mu => False | _ => True end -> entry T l c = 0).
    { intros l c H. apply no_row. intros L%Rows. destruct l; auto. }
    assert (NoColumn : forall r l, match l with Var _ | Value | Z_0 => False | _ => True end -> entry T r l = 0).
    { intros r l H. apply no_column. intros L%Columns. destruct l; auto. }
    split; [| split].
    - intros l R%Rows C%Columns. destruct l; auto.
    - intros c C i I. unfold down. rewrite (NoRow Z_0), (NoRow Value) by auto.
      unfold T at 1, primal_set_up. rewrite entry_of by (auto; apply in_app_iff; right; apply in_equations, I).
      apply Columns in C. destruct c; try easy; cbn [same]; unfold row_sum.
      2,3: rewrite dot_zero by (intros; left; rewrite NoRow by auto; ring); ring.
      rewrite (dot_ext n _ (unit_vector j) _ (M i)), dot_unit; auto; [ring |].
      intros. rewrite NoRow by auto. unfold unit_vector. ring.
    - intros r R. pose proof (Rows r R) as Kind.
      assert (Weights : forall v, dot m (fun i => across T r (Row i)) v = match r with Row i => v i | _ => 0 end).
      { intros v. destruct r; try easy; entries.
        2,3: apply dot_zero; intros; left; rewrite NoColumn by auto; ring.
        rewrite <- (dot_unit m i v Kind). apply dot_ext; auto.
        intros. rewrite NoColumn by auto. unfold unit_vector. ring. }
      split; [intros j J |]; unfold worth, mu; rewrite Weights; unfold across;
        rewrite ?(NoColumn r F_c), ?(NoColumn r F_mu) by auto;
        unfold T, primal_set_up; rewrite entry_of by (auto; apply Columns; auto);
        destruct r; try easy; cbn [same]; unfold column; ring.
  Qed.

  Lemma primal_tableau_table objectives B :
    incl objectives [F_c; F_mu] -> In F_c objectives -> is_basis B ->
    Table (In F_mu objectives) False B (primal_tableau objectives B).
  Proof.
    intros O Fc H. pose proof (proj1 H) as Range. split; auto.
    assert (O' : forall l, In l objectives -> F_c = l \/ F_mu = l \/ False) by exact O.
    apply (exchange_shaped _ _ primal_solutions primal_sums); auto using set_up_fits.
    - intros []; simpl; tauto.
    - intros l L%in_equations. destruct l; easy.
    - intros u [U _] Z l L%in_equations. destruct l; try easy.
      apply (@dual_unique _ B 0 (fun i => u (Row i)) (fun _ => 0)); auto; intros j J I.
      + specialize (U j J). rewrite (Z (Var j)), (Z F_c) in U by (simpl; tauto). linear.
      + unfold worth. rewrite dot_zero by auto. ring.
    - intros l L%in_vars. destruct l; easy.
    - intros x X Z l L%in_vars. destruct l; try easy.
      apply (@primal_unique _ B 0 (fun j => x (Var j)) (fun _ => 0) 0); auto; split.
      + intros k K N. apply Z, N.
      + intros i I. specialize (X i I). rewrite (Z (Row i)), (Z Z_0), (Z Value) in X by auto. linear.
      + intros k; auto.
      + intros i I. unfold row_sum. rewrite dot_zero by auto. ring.
    - intros l. simpl. rewrite in_app_iff, in_equations, in_vars. specialize (O' l).
      destruct l; simpl; rewrite ?in_range; try (specialize (Range j); destruct (member_spec j B));
        intuition congruence.
    - intros l [[<- | [<- | []]]%O | L]%in_app_iff; easy.
    - intros l [<- | [<- | L%in_vars]]; try easy. destruct l; try easy. apply in_map.
  Qed.

  Section Reading.
    Context {has_mu has_z0 : Prop} {B : list nat} {T : tableau} (H : Table has_mu has_z0 B T).

    Lemma table_apart : apart T.
    Proof. apply H. Qed.

    Lemma table_no_row r c : ~ primal_rows has_mu has_z0 B r -> entry T r c = 0.
    Proof. intros N. apply no_row. destruct H as (_ & _ & -> & _). exact N. Qed.

    Lemma table_no_column r c : ~ primal_columns has_z0 B c -> entry T r c = 0.
    Proof. intros N. apply no_column. destruct H as (_ & _ & _ & ->). exact N. Qed.

    Lemma table_basic j : In j (basic T) <-> In j B.
    Proof. unfold basic. rewrite in_variables. apply H. Qed.

    Lemma table_nonbasic j : In j (nonbasic T) <-> (j < n)%nat /\ ~ In j B.
    Proof. unfold nonbasic. rewrite in_variables. apply H. Qed.

    Lemma table_solution c : primal_columns has_z0 B c -> primal_solution (down T c).
    Proof. intros C. destruct H as (_ & (_ & Down & _) & _ & Columns). apply Down, Columns, C. Qed.

    Lemma table_sum r : primal_rows has_mu has_z0 B r -> primal_sum (across T r).
    Proof. intros R. destruct H as (_ & (_ & _ & Across) & Rows & _). apply Across, Rows, R. Qed.

    Lemma table_values : Primal B 1 (fun j => entry T (Var j) Value) (entry T Z_0 Value).
    Proof.
      split; [intros j _ N; apply table_no_row, N |]. intros i L.
      generalize (table_solution Value I i L). entries.
      rewrite (table_no_row (Row i)), (table_no_row Value) by auto.
      unfold row_sum. rewrite (dot_scale (- (1)) (fun j => entry T (Var j) Value)) by (intros; ring).
      linear.
    Qed.

    Lemma table_z0_column :
      ~ has_z0 -> Primal B 0 (fun j => down T Z_0 (Var j)) 1 /\ down T Z_0 Z_0 = 1.
    Proof.
      intros N. assert (One : down T Z_0 Z_0 = 1) by (entries; rewrite table_no_row by auto; ring).
      split; auto. split; [intros j _ O; entries; rewrite table_no_row by auto; ring |]. intros i L.
      generalize (table_solution Z_0 N i L). rewrite One. entries.
      rewrite (table_no_row (Row i)), (table_no_row Value) by auto. linear.
    Qed.

    Lemma table_column e : (e < n)%nat -> ~ In e B ->
      Primal (e :: B) 0 (fun j => down T (Var e) (Var j)) (down T (Var e) Z_0).
    Proof.
      intros E N. split.
      - intros j _ O. simpl in O. entries. rewrite table_no_row by (simpl; tauto).
        destruct (Nat.eqb_spec j e); [intuition congruence | ring].
      - intros i L. generalize (table_solution (Var e) (conj E N) i L). entries.
        rewrite (table_no_row (Row i)), (table_no_row Value) by auto. linear.
    Qed.

    Lemma table_row r : primal_rows has_mu has_z0 B r ->
      let y := fun i => entry T r (Row i) in
      (every j below n, across T r (Var j) = worth y j - (if same F_c r then d j else 0)) /\
      across T r Z_0 = mu y - (if same F_mu r then 1 else 0).
    Proof.
      intros R y. destruct (table_sum r R) as [U Z].
      assert (Y : every i below m, across T r (Row i) = y i).
      { intros. unfold y. destruct r; try easy; entries; ring. }
      split; [intros j J; rewrite U, (worth_ext _ y) by auto | rewrite Z, (mu_ext _ y) by auto];
        unfold across; rewrite table_no_column by auto; destruct (same _ r); ring.
    Qed.

    Lemma table_f_c : let y := fun i => entry T F_c (Row i) in
      Dual B 1 y /\ (every j below n, entry T F_c (Var j) = loss y j) /\ entry T F_c Z_0 = mu y.
    Proof.
      destruct (table_row F_c I) as [U Z]. unfold across, loss in *. cbn [same] in *.
      split; [| split]; [intros j J; specialize (U j J) .. | linear]; [intros N | linear].
      rewrite table_no_column in U by (simpl; tauto). linear.
    Qed.

    Lemma table_f_mu : has_mu -> let g := fun i => entry T F_mu (Row i) in
      Dual B 0 g /\ (every j below n, entry T F_mu (Var j) = worth g j) /\ mu g = entry T F_mu Z_0 + 1.
    Proof.
      intros R. destruct (table_row F_mu R) as [U Z]. unfold across in *. cbn [same] in *.
      split; [| split]; [intros j J; specialize (U j J) .. | linear]; [intros N | linear].
      rewrite table_no_column in U by (simpl; tauto). linear.
    Qed.

    Lemma table_basic_row w : In w B -> let g := fun i => entry T (Var w) (Row i) in
      (forall j, In j B -> worth g j = unit_vector w j) /\
      (every j below n, ~ In j B -> entry T (Var w) (Var j) = worth g j) /\
      mu g = entry T (Var w) Z_0.
    Proof.
      intros R. destruct (table_row (Var w) R) as [U Z]. unfold across in *. cbn [same] in *.
      split; [| split]; [| | linear].
      - intros j J. specialize (U j (proj1 H j J)). rewrite table_no_column in U by (simpl; tauto).
        unfold unit_vector. linear.
      - intros j J N. specialize (U j J). destruct (Nat.eqb_spec j w); [congruence | linear].
    Qed.

    Lemma table_is_basis : ~ has_z0 -> is_basis B.
    Proof.
      intros N. apply basis_from_units; [apply H | |].
      - intros i L. exists (fun j => entry T (Var j) (Row i)).
        split; [intros j _ O; apply table_no_row, O |]. intros r R.
        generalize (table_solution (Row i) L r R). entries.
        rewrite (table_no_row (Row r)), (table_no_row Value), (table_no_row Z_0) by auto.
        unfold row_sum, unit_vector.
        rewrite (dot_scale (- (1)) (fun j => entry T (Var j) (Row i))) by (intros; ring). linear.
      - intros j J. eexists. apply (table_basic_row j J).
    Qed.

    Lemma table_pivot e w B' : entry T (Var w) (Var e) <> 0 ->
      (In w B -> ~ In e B -> forall j, In j B' <-> e = j \/ In j B /\ j <> w) ->
      Table has_mu has_z0 B' (pivot T (Var e) (Var w)).
    Proof.
      intros N New. destruct (nonzero_entry _ _ _ N) as [W E]. destruct H as [Range S].
      apply S in W, E. simpl in W, E. specialize (New W (proj2 E)). split.
      - intros j [<- | []]%New; intuition.
      - apply (pivot_shaped _ _ primal_solutions primal_sums _ _ _ _ _ _ _ S N). intros _ _ k.
        destruct k; simpl; try (intuition congruence). rewrite New. pose proof (Range w W).
        destruct (Nat.eq_dec j w) as [-> |]; [| destruct (Nat.eq_dec j e) as [-> |]]; intuition congruence.
    Qed.

    Lemma table_pivot_z0 w : entry T (Var w) Z_0 <> 0 ->
      Table has_mu True (without w B) (pivot T Z_0 (Var w)).
    Proof.
      intros N. destruct H as [Range S]. split; [intros j J%in_without; intuition |].
      apply (pivot_shaped _ _ primal_solutions primal_sums _ _ _ _ _ _ _ S N). intros W _ k.
      destruct k; simpl; try (intuition congruence). rewrite in_without. pose proof (Range w W).
      destruct (Nat.eq_dec j w) as [-> |]; intuition congruence.
    Qed.

    Lemma table_plan z : ~ has_z0 ->
      Primal B 1 (fun j => entry T (Var j) Value - z * entry T (Var j) Z_0) z.
    Proof.
      intros N. apply (primal_mix 1 z table_values (proj1 (table_z0_column N))); intros;
        rewrite ?(table_no_row Z_0) by auto; entries; ring.
    Qed.
  End Reading.
End Meaning.
