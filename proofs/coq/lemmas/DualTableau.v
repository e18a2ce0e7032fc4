(* What the rows and columns of Table 3 mean. *)

From Kantorovich Require Export PrimalTableau.

Section Meaning.
  Context {P : problem}.

  Definition dual_solution (x : label -> Qc) :=
    let y := fun i => x (Row i) in
    (every j below n, x (Var j) = worth y j + d j * x Value) /\ x G_z0 = - mu y.

  Definition dual_sum (u : label -> Qc) := every i below m,
    u (Row i) + row_sum (fun j => u (Var j)) i + b i * u G_c = a i * u G_z0.

  Lemma dual_solutions : subspace dual_solution.
  Proof.
    intros s t u v x [U U0] [V V0] X. split.
    - intros j J. rewrite (worth_mix s (fun i => u (Row i)) t (fun i => v (Row i))), !X, U, V by auto. ring.
    - rewrite (mu_mix s (fun i => u (Row i)) t (fun i => v (Row i))), !X, U0, V0 by auto. ring.
  Qed.

  Lemma dual_sums : subspace dual_sum.
  Proof.
    intros s t u v x U V X i I.
    rewrite (row_sum_mix s (fun j => u (Var j)) t (fun j => v (Var j))), !X by auto.
    transitivity (s * (a i * u G_z0) + t * (a i * v G_z0)); [| ring].
    rewrite <- (U i I), <- (V i I). ring.
  Qed.

  Definition dual_rows B l :=
    match l with
    | Var j => (j < n)%nat /\ ~ In j B | Row i => (i < m)%nat | G_c | G_z0 => True | _ => False
    end.
  Definition dual_columns (B : list nat) l := match l with Var j => In j B | Value => True | _ => False end.

  Definition DualTable B T :=
    (forall j, In j B -> (j < n)%nat) /\ shaped dual_solution dual_sum T (dual_rows B) (dual_columns B).

  Lemma set_up_rows l : In l (rows dual_set_up) <->
    match l with Var j => (j < n)%nat | G_c | G_z0 => True | _ => False end.
  Proof. simpl. rewrite in_vars. destruct l; rewrite ?in_range; intuition congruence. Qed.

  Lemma set_up_columns l : In l (columns dual_set_up) <->
    match l with Row i => (i < m)%nat | Value => True | _ => False end.
  Proof. simpl. rewrite in_equations. destruct l; intuition congruence. Qed.

  Lemma dual_set_up_fits : fits dual_solution dual_sum dual_set_up.
  Proof.
    set (T := dual_set_up).
    assert (NoRow : forall l c, match l with Var _ | G_c | G_z0 => False | _ => True end -> entry T l c = 0).
    { intros l c H. apply no_row. intros L%set_up_rows. destruct l; auto. }
    assert (NoColumn : forall r l, match l with Row _ | Value => False | _ => True end -> entry T r l = 0).
    { intros r l H. apply no_column. intros L%set_up_columns. destruct l; auto. }
    split; [| split].
    - intros l R%set_up_rows C%set_up_columns. destruct l; auto.
    - intros c C. pose proof (proj1 (set_up_columns c) C) as Kind.
      assert (Weights : forall v, dot m (fun i => down T c (Row i)) v = match c with Row i => v i | _ => 0 end).
      { intros v. destruct c; try easy; entries.
        2: apply dot_zero; intros; left; rewrite NoRow by auto; ring.
        rewrite <- (dot_unit m i v Kind). apply dot_ext; auto.
        intros. rewrite NoRow by auto. unfold unit_vector. ring. }
      split; [intros j J |]; unfold worth, mu; rewrite Weights; unfold down;
        rewrite ?(NoRow Value) by auto;
        unfold T, dual_set_up; rewrite entry_of by (auto; apply set_up_rows; auto);
        destruct c; try easy; cbn [same]; unfold column; ring.
    - intros r R i I. unfold across. rewrite (NoColumn r G_c), (NoColumn r G_z0) by auto.
      unfold T at 1, dual_set_up. rewrite entry_of by (auto; apply set_up_columns, I).
      apply set_up_rows in R. destruct r; try easy; cbn [same]; unfold row_sum.
      2,3: rewrite dot_zero by (intros; left; rewrite NoColumn by auto; ring); ring.
      rewrite (dot_ext n _ (unit_vector j) _ (M i)), dot_unit; auto; [ring |].
      intros. rewrite NoColumn by auto. unfold unit_vector. ring.
  Qed.

  Lemma dual_tableau_table B : is_basis B -> DualTable B (dual_tableau B).
  Proof.
    intros H. pose proof (proj1 H) as Range. split; auto.
    apply (exchange_shaped _ _ dual_solutions dual_sums); auto using dual_set_up_fits.
    - intros []; simpl; tauto.
    - intros l L%in_vars. destruct l; easy.
    - intros u U Z l L%in_vars. destruct l; try easy.
      apply (@primal_unique _ B 0 (fun j => u (Var j)) (fun _ => 0) 0); auto; split.
      + intros k K N. apply Z, N.
      + intros i I. specialize (U i I). rewrite (Z (Row i)), (Z G_c), (Z G_z0) in U by auto. linear.
      + intros k; auto.
      + intros i I. unfold row_sum. rewrite dot_zero by auto. ring.
    - intros l L%in_equations. destruct l; easy.
    - intros x [X _] Z l L%in_equations. destruct l; try easy.
      apply (@dual_unique _ B 0 (fun i => x (Row i)) (fun _ => 0)); auto; intros j J I.
      + specialize (X j J). rewrite (Z (Var j)), (Z Value) in X by (simpl; tauto). linear.
      + unfold worth. rewrite dot_zero by auto. ring.
    - intros l. rewrite set_up_rows, set_up_columns.
      destruct l; simpl; try (specialize (Range j); destruct (member_spec j B)); tauto.
    - intros l L%set_up_rows. rewrite in_vars. destruct l; easy.
    - intros l L%set_up_columns. rewrite in_equations. destruct l; easy.
  Qed.

  Section Reading.
    Context {B : list nat} {T : tableau} (H : DualTable B T).

    Lemma dual_no_row r c : ~ dual_rows B r -> entry T r c = 0.
    Proof. intros N. apply no_row. destruct H as (_ & _ & -> & _). exact N. Qed.

    Lemma dual_no_column r c : ~ dual_columns B c -> entry T r c = 0.
    Proof. intros N. apply no_column. destruct H as (_ & _ & _ & ->). exact N. Qed.

    Lemma dual_basic j : In j (basic T) <-> (j < n)%nat /\ ~ In j B.
    Proof. unfold basic. rewrite in_variables. apply H. Qed.

    Lemma dual_nonbasic j : In j (nonbasic T) <-> In j B.
    Proof. unfold nonbasic. rewrite in_variables. apply H. Qed.

    Lemma dual_objectives :
      Primal B 1 (fun j => - entry T G_c (Var j)) 0 /\ Primal B 0 (fun j => - entry T G_z0 (Var j)) 1.
    Proof.
      destruct H as (_ & (_ & _ & Across) & Rows & _).
      assert (Sum : forall r, dual_rows B r -> dual_sum (across T r)) by (intros; apply Across, Rows; auto).
      split; (split; [intros j _ N; rewrite dual_no_column by auto; ring |]); intros i L.
      - generalize (Sum G_c I i L). entries.
        rewrite (dual_no_column _ (Row i)), (dual_no_column _ G_c), (dual_no_column _ G_z0) by auto.
        unfold row_sum. rewrite (dot_scale (- (1)) (fun j => - entry T G_c (Var j))) by (intros; ring).
        linear.
      - generalize (Sum G_z0 I i L). entries.
        rewrite (dual_no_column _ (Row i)), (dual_no_column _ G_c), (dual_no_column _ G_z0) by auto.
        unfold row_sum. rewrite (dot_scale (- (1)) (fun j => - entry T G_z0 (Var j))) by (intros; ring).
        linear.
    Qed.

    Lemma dual_column c : dual_columns B c -> dual_solution (down T c).
    Proof. intros C. destruct H as (_ & (_ & Down & _) & _ & Columns). apply Down, Columns, C. Qed.

    Lemma dual_values : let y := fun i => entry T (Row i) Value in
      Dual B 1 y /\ (every j below n, entry T (Var j) Value = loss y j) /\ mu y = - entry T G_z0 Value.
    Proof.
      intros y. destruct (dual_column Value I) as [X Z]. unfold down in *. cbn [same] in *.
      assert (L : every j below n, entry T (Var j) Value = loss y j).
      { intros j J. specialize (X j J). rewrite (dual_no_row Value) in X by auto. unfold loss, worth in *.
        rewrite (dot_scale (- (1)) y) in X by (intros; unfold y; ring). linear. }
      split; [| split]; auto.
      - intros j J N. specialize (L j J). rewrite dual_no_row in L by (simpl; tauto). unfold loss in L. linear.
      - unfold mu in *. rewrite (dot_scale (- (1)) y) in Z by (intros; unfold y; ring). linear.
    Qed.

    Lemma dual_rising w : In w B -> let g := fun i => down T (Var w) (Row i) in
      (forall j, In j B -> worth g j = unit_vector w j) /\
      (every j below n, ~ In j B -> entry T (Var j) (Var w) = - worth g j) /\
      mu g = entry T G_z0 (Var w).
    Proof.
      intros W. destruct (dual_column (Var w) W) as [X Z]. unfold down in *. cbn [same] in *.
      rewrite (dual_no_row Value) in X by auto. split; [| split]; [| | linear].
      - intros j J. specialize (X j (proj1 H j J)). rewrite (dual_no_row (Var j)) in X by (simpl; tauto).
        unfold unit_vector. linear.
      - intros j J N. specialize (X j J). destruct (Nat.eqb_spec j w); [congruence | linear].
    Qed.

    Lemma dual_pivot e w : entry T (Var e) (Var w) <> 0 ->
      DualTable (e :: without w B) (pivot T (Var w) (Var e)).
    Proof.
      intros N. destruct (nonzero_entry _ _ _ N) as [E W]. destruct H as [Range S].
      apply S in W, E. simpl in W, E. split.
      - intros j [<- | []%in_without]; intuition.
      - apply (pivot_shaped _ _ dual_solutions dual_sums _ _ _ _ _ _ _ S N). intros _ _ k.
        destruct k; simpl; try (intuition congruence). rewrite in_without. pose proof (Range w W).
        destruct (Nat.eq_dec j w) as [-> |]; [| destruct (Nat.eq_dec j e) as [-> |]]; intuition congruence.
    Qed.
  End Reading.
End Meaning.
