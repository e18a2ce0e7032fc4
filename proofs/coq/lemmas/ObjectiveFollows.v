(* Table 1 follows the chain. *)

From Kantorovich Require Export PrimalTableau.

Section Follows.
  Context {P : problem}.

  (* The second half of a step of [raise_mu]. *)
  Definition bring_in (fuel : nat) (T : tableau) (entering : label) : outcome :=
    match fuel with O => None | S fuel =>
      match first_to_drop T entering with
      | None => ends (Unbounded (listed n (fun j => down T entering (Var j) / down T entering Z_0)))
      | Some (_, leaving) =>
          let T := pivot T entering (Var leaving) in
          note (Leave leaving (entry T Z_0 Value) (listed n (fun j => entry T (Var j) Value)))
            (raise_mu fuel T)
      end
    end.

  Lemma raise_mu_unfolded fuel T : raise_mu fuel T =
    match first_to_gain T with
    | None => ends (Optimal (listed m (fun i => entry T F_mu (Row i))))
    | Some (t, e) =>
        if e =? n then bring_in fuel T (numbered e)
        else note (Enter e t (listed m (fun i => entry T F_c (Row i) + t * entry T F_mu (Row i))))
               (bring_in fuel T (numbered e))
    end.
  Proof. destruct fuel; reflexivity. Qed.

  Lemma numbered_variable j : (j < n)%nat -> numbered j = Var j.
  Proof. unfold numbered. destruct (Nat.eqb_spec j n); auto; lia. Qed.

  Lemma numbered_z0 : numbered n = Z_0.
  Proof. unfold numbered. rewrite Nat.eqb_refl. reflexivity. Qed.

  Definition turns_well has_mu fuel :=
    forall C T, Table has_mu True C T -> turns (follows fuel) C (raise_mu fuel T).

  (* It serves both z0, at the start, and a variable later. *)
  Lemma bring_in_follows has_mu has_z0 fuel C B T entering :
    turns_well has_mu fuel -> Table has_mu has_z0 C T -> incl C B -> entering <> Value ->
    (forall j, In j C -> Var j <> entering) ->
    Primal B 0 (fun j => down T entering (Var j)) (down T entering Z_0) -> 0 < down T entering Z_0 ->
    (forall w, entry T (Var w) entering <> 0 ->
       Table has_mu True (without w B) (pivot T entering (Var w))) ->
    follows (S fuel) B (bring_in (S fuel) T entering).
  Proof.
    intros IH H Wider NotValue Stranger R Speed Next. cbn [follows bring_in]. unfold first_to_drop.
    unshelve epose proof (plan_ratio_test (basic T) (fun j => entry T (Var j) Value)
      (fun j => entry T (Var j) entering) (primal_wider B (table_values H) Wider) R Speed _ _) as Test.
    { intros j J%(table_basic H). split; [apply H, J |]. split; auto. unfold down.
      destruct (same_spec (Var j) entering); [destruct (Stranger j); auto | ring]. }
    { intros j _ _. rewrite (table_basic H). intros N. unfold down.
      rewrite (table_no_row H) by auto. destruct (same _ _); linear. }
    destruct (least_ratio _ _ _) as [[t w] |]; [| apply by_ray, Test; auto].
    destruct Test as (Falls & -> & Test). assert (N : entry T (Var w) entering <> 0) by linear.
    assert (New : forall x, x <> Value -> entry (pivot T entering (Var w)) x Value =
              entry T x Value + entry T (Var w) Value / entry T (Var w) entering * down T entering x).
    { intros x X. unshelve epose proof (down_other T _ _ (table_apart H) N Value x _ _) as E; auto; [easy |].
      unfold down at 1 2 in E. destruct (same_spec x Value); [easy |]. linear. }
    apply by_leave; [apply Test; intros; apply New; easy | auto].
  Qed.

  Lemma raise_mu_follows (has_mu : Prop) fuel : has_mu -> turns_well has_mu fuel.
  Proof.
    intros Mu. induction fuel as [fuel IH] using lt_wf_ind. intros C T H.
    rewrite raise_mu_unfolded. unfold first_to_gain. cbn [least_ratio].
    destruct (table_f_c H) as (Y & Losses & Y0), (table_f_mu H Mu) as (G & Rates & G1).
    rewrite numbered_z0. rewrite (table_no_column H F_mu Z_0) in * by (simpl; tauto).
    rewrite (table_no_column H F_c Z_0) in Y0 by (simpl; tauto).
    destruct (less_spec 0 (- 0)) as [| _]; [linear |].
    unshelve epose proof (multiplier_ratio_test (nonbasic T) (fun j => entry T F_c (numbered j))
      (fun j => - entry T F_mu (numbered j)) Y G _ _ _) as Test.
    { linear. }
    { intros j [J _]%(table_nonbasic H). rewrite numbered_variable, Losses, Rates; auto. }
    { intros j J. rewrite (table_nonbasic H). tauto. }
    rewrite G1, <- Y0 in Test.
    destruct (least_ratio _ _ _) as [[t e] |]; [| apply by_proof, Test; intros; field; linear].
    assert (E : Enters C e t (fun i => entry T F_c (Row i) + t * entry T F_mu (Row i)))
      by (apply Test; auto; ring).
    clear Test. destruct (enters_stranger E) as [Below New]. destruct (Nat.eqb_spec e n); [lia |].
    apply by_enter; auto. rewrite numbered_variable by auto. destruct fuel as [| fuel]; [reflexivity |].
    pose proof (table_column H e Below New) as R.
    apply (bring_in_follows has_mu True fuel C); auto; try easy.
    - apply incl_tl, incl_refl.
    - congruence.
    - apply (entering_raises_z0 E R). rewrite <- (unit_same e). entries.
      rewrite (table_no_row H) by auto. unfold unit_vector. ring.
    - intros w N. apply (table_pivot H); auto. intros W _ j. rewrite in_without. simpl.
      intuition congruence.
  Qed.

  Lemma z0_enters_first (has_mu : Prop) B T : has_mu -> Table has_mu False B T ->
    exists t, first_to_gain T = Some (t, n).
  Proof.
    intros Mu H. destruct (table_f_mu H Mu) as (G & Rates & G1).
    assert (Z : every i below m, entry T F_mu (Row i) = 0).
    { apply (dual_unique (y' := fun _ => 0) (table_is_basis H (fun x => x)) G).
      intros j _ _. unfold worth. rewrite dot_zero by auto. ring. }
    unfold mu in G1. rewrite dot_zero in G1 by auto.
    unfold first_to_gain. match goal with |- context [least_ratio ?l ?v ?f] =>
      pose proof (least_ratio_spec l v f) as S; destruct (least_ratio l v f) as [[t e] |] end.
    - destruct S as ([<- | [E _]%(table_nonbasic H)] & F & _); [eauto |].
      rewrite numbered_variable, Rates in F by auto. unfold worth in F. rewrite dot_zero in F by auto.
      linear.
    - specialize (S n (or_introl eq_refl)). cbv beta in S. rewrite numbered_z0 in S. linear.
  Qed.
End Follows.

Lemma objective_parametric_runs (P : problem) B fuel :
  is_basis B -> runs B fuel (objective_parametric P B fuel).
Proof.
  intros Basis. assert (Mu : In F_mu [F_c; F_mu]) by (simpl; auto).
  pose proof (primal_tableau_table [F_c; F_mu] B (incl_refl _) (or_introl eq_refl) Basis) as H.
  apply by_start; [apply (table_plan H); auto | apply (table_f_c H) |].
  rewrite raise_mu_unfolded. destruct (z0_enters_first _ _ _ Mu H) as [t ->].
  rewrite Nat.eqb_refl, numbered_z0. destruct fuel as [| fuel]; [reflexivity |].
  destruct (table_z0_column H) as [R One]; auto.
  apply (bring_in_follows _ False fuel B _ _ _ (raise_mu_follows _ fuel Mu) H); rewrite ?One; try easy.
  apply (table_pivot_z0 H).
Qed.
