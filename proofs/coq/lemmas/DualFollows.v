(* Table 3 follows the chain. *)

From Kantorovich Require Export DualTableau.

Lemma descend_follows {P : problem} fuel : forall B T, DualTable B T -> follows fuel B (descend fuel T).
Proof.
  induction fuel as [| fuel IH]; intros B T H; [reflexivity |]. cbn [follows descend].
  assert (A : apart T) by apply H. unfold first_worth_raising, reduced_costs, down_column.
  destruct (dual_objectives H) as [V R].
  unshelve epose proof (plan_ratio_test (nonbasic T) (fun j => - entry T G_c (Var j))
    (fun j => entry T G_z0 (Var j)) V R _ _ _) as Test.
  { linear. }
  { intros j J%(dual_nonbasic H). split; [apply H, J |]. split; ring. }
  { intros j _. rewrite (dual_nonbasic H). tauto. }
  destruct (least_ratio (nonbasic T) _ _) as [[z w] |]; [| apply by_ray, Test; intros; field; linear].
  destruct Test as (Falls & _ & Test).
  assert (L : Leaves B w z (fun j => - entry T G_c (Var j) - z * entry T G_z0 (Var j)))
    by (apply Test; intros; ring).
  clear Test. apply by_leave; auto. pose proof (leaves_member L) as W.
  destruct (dual_values H) as (Y & Losses & Mu), (dual_rising H w W) as (G & Rates & Speed).
  unfold first_to_block.
  unshelve epose proof (@multiplier_ratio_test _ (without w B) _ (fun i => down T (Var w) (Row i))
    (basic T) (fun j => entry T (Var j) Value) (fun j => entry T (Var j) (Var w))
    (dual_narrower _ Y (without_incl w B)) _ _ _ _) as Test.
  - intros j _ [J N]%in_without. rewrite G, unit_other by auto. ring.
  - linear.
  - intros j [J N]%(dual_basic H). rewrite Losses, Rates by auto. auto.
  - intros j J. rewrite in_without, (dual_basic H). intros.
    destruct (member_spec j B), (Nat.eq_dec j w) as [-> |]; try tauto.
    rewrite G, unit_same by auto. linear.
  - rewrite Speed, Mu in Test. clear Speed Mu.
    destruct (least_ratio (basic T) _ _) as [[t e] |].
    + destruct Test as (Rises & -> & Test). assert (N : entry T (Var e) (Var w) <> 0) by linear.
      assert (New : forall x, x <> Value -> entry (pivot T (Var w) (Var e)) x Value =
                entry T x Value + entry T (Var e) Value / entry T (Var e) (Var w) * down T (Var w) x).
      { intros x X. unshelve epose proof (down_other T _ _ A N Value x _ _) as E; [easy .. |].
        unfold down at 1 2 in E. destruct (same_spec x Value); [easy |]. linear. }
      apply by_enter; [| apply IH, (dual_pivot H), N].
      apply Test; intros; rewrite New by easy; entries; ring.
    + apply by_proof, Test. intros i _. assert (N : entry T G_z0 (Var w) <> 0) by linear.
      generalize (down_leaving T _ _ A N (Row i)). entries. linear.
Qed.

Lemma dual_runs (P : problem) B fuel : is_basis B -> runs B fuel (dual P B fuel).
Proof.
  intros H%dual_tableau_table. destruct (dual_objectives H) as [V R].
  apply by_start; [| apply (dual_values H) | apply descend_follows, H].
  apply (primal_mix 1 first_z0 V R); intros; ring.
Qed.
