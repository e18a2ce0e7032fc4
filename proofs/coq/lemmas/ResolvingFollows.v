(* Kantorovich's method follows the chain. *)

From Kantorovich Require Export Chain Solving.

Section Follows.
  Context {P : problem}.

  Lemma express_basis B side : is_basis B ->
    uses_only B (express m n M B side) /\ every i below m, row_sum (express m n M B side) i = side i.
  Proof.
    intros (_ & Columns & _). destruct (Columns side) as (v & U & E).
    apply (express_correct m n M B side v U E).
  Qed.

  Lemma solve_plan_correct B : is_basis B ->
    Primal B 1 (constant (solve_plan B)) 0 /\ Primal B 0 (slope (solve_plan B)) 1.
  Proof.
    intros H. destruct (express_basis B b H) as [U E], (express_basis B (fun i => - a i) H) as [U' E'].
    split; split; auto; intros; simpl; [rewrite E | rewrite E']; auto; ring.
  Qed.

  Lemma solves_no_loss y B sides :
    solves m y (no_loss B sides) <-> forall j, In j B -> worth y j = sides j.
  Proof.
    split; [intros H j J; apply (H _ (in_map _ _ _ J)) |].
    intros H ? (j & <- & J)%in_map_iff. apply H, J.
  Qed.

  Lemma solve_no_loss B sides : is_basis B ->
    forall j, In j B -> worth (solve m (no_loss B sides)) j = sides j.
  Proof.
    intros (_ & _ & Rows). destruct (Rows sides) as [y Y].
    apply solves_no_loss, (solve_correct _ _ y), solves_no_loss, Y.
  Qed.

  Lemma solve_with_mu C t sides : is_short_basis C ->
    let y := solve m (Equation a t :: no_loss C sides) in
    mu y = t /\ forall j, In j C -> worth y j = sides j.
  Proof.
    intros (_ & _ & Rows) y. destruct (Rows sides t) as (x & U & X).
    assert (H : solves m y (Equation a t :: no_loss C sides)).
    { apply (solve_correct _ _ x). intros e [<- | E]; [exact U |]. revert e E. apply solves_no_loss, X. }
    split; [apply (H (Equation a t)); left; auto |]. apply solves_no_loss. intros e E. apply H. right. auto.
  Qed.

  Lemma resolve_follows fuel : forall B, is_basis B -> follows fuel B (resolve fuel B).
  Proof.
    induction fuel as [| fuel IH]; intros B H; [reflexivity |].
    cbn [follows resolve]. unfold first_to_bind. destruct (solve_plan_correct B H) as [V R].
    set (v := solve_plan B) in *.
    unshelve epose proof (plan_ratio_test B (constant v) (fun j => - slope v j) V R _ _ _) as Test;
      [linear | intros; split; auto; apply H; auto | tauto |].
    destruct (least_ratio B _ _) as [[z w] |]; [| apply by_ray, Test; intros; field; linear].
    assert (L : Leaves B w z (point v z)) by (apply Test; auto; ring). clear Test.
    apply by_leave; auto. pose proof (leaves_basis H L) as K. set (C := without w B) in *.
    destruct (solve_with_mu C 0 d K) as [Y0 Y], (solve_with_mu C 1 (fun _ => 0) K) as [G1 G].
    unfold solve_multipliers, losses, point. cbn [constant slope].
    set (y := solve m (Equation a 0 :: _)) in *. set (g := solve m (Equation a 1 :: _)) in *.
    unshelve epose proof (@multiplier_ratio_test _ C y g (others n C) (loss y)
      (fun j => - worth g j) _ _ _ _ _) as Test.
    - intros j _ J. rewrite Y by auto. ring.
    - intros j _ J. rewrite G by auto. ring.
    - linear.
    - intros j J%in_others. tauto.
    - intros j J. rewrite in_others. tauto.
    - rewrite Y0, G1 in Test.
      destruct (least_ratio _ _ _) as [[t e] |]; [| apply by_proof, Test; intros; field; linear].
      assert (E : Enters C e t (fun i => y i + t * g i)) by (apply Test; auto; ring).
      apply by_enter, IH, (enters_basis K E). exact E.
  Qed.
End Follows.

Lemma kantorovich_runs (P : problem) B fuel : is_basis B -> runs B fuel (kantorovich P B fuel).
Proof.
  intros H. apply by_start; [| | apply resolve_follows, H].
  - destruct (solve_plan_correct B H) as [V R].
    apply (primal_mix 1 first_z0 V R); intros; unfold point; ring.
  - intros j _ J. rewrite solve_no_loss by auto. ring.
Qed.
