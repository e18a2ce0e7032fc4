(* Table 2 follows the chain. *)

From Kantorovich Require Export PrimalTableau.

Lemma raise_z0_follows {P : problem} has_mu fuel : forall B T,
  Table has_mu False B T -> follows fuel B (raise_z0 fuel T).
Proof.
  induction fuel as [| fuel IH]; intros B T H; [reflexivity |]. cbn [follows raise_z0].
  pose proof (table_apart H) as A. unfold first_to_vanish, plan_at, by_row.
  destruct (table_z0_column H) as [R _]; auto.
  unshelve epose proof (plan_ratio_test (basic T) (fun j => entry T (Var j) Value)
    (fun j => entry T (Var j) Z_0) (table_values H) R _ _ _) as Test.
  { linear. }
  { intros j J%(table_basic H). split; [apply H, J |]. entries. split; ring. }
  { intros j _. rewrite (table_basic H). tauto. }
  destruct (least_ratio (basic T) _ _) as [[z w] |];
    [| apply by_ray, Test; intros; entries; field; linear].
  destruct Test as (Falls & _ & Test). rewrite (table_no_row H Z_0) in Test by auto.
  assert (L : Leaves B w z (fun j => entry T (Var j) Value - z * entry T (Var j) Z_0))
    by (apply Test; intros; entries; ring).
  clear Test. apply by_leave; auto. pose proof (leaves_member L) as W.
  destruct (table_f_c H) as (Y & Losses & Mu), (table_basic_row H w W) as (G & Rates & Speed).
  unfold cheapest_replacement.
  unshelve epose proof (@multiplier_ratio_test _ (without w B) _ (fun i => entry T (Var w) (Row i))
    (nonbasic T) (fun j => entry T F_c (Var j)) (fun j => - entry T (Var w) (Var j))
    (dual_narrower _ Y (without_incl w B)) _ _ _ _) as Test.
  - intros j _ [J N]%in_without. rewrite G, unit_other by auto. ring.
  - linear.
  - intros j [J N]%(table_nonbasic H). rewrite Losses, Rates by auto. auto.
  - intros j J. rewrite in_without, (table_nonbasic H). intros.
    destruct (member_spec j B), (Nat.eq_dec j w) as [-> |]; try tauto.
    rewrite G, unit_same by auto. linear.
  - rewrite Speed, <- Mu in Test. clear Speed Mu.
    destruct (least_ratio (nonbasic T) _ _) as [[t e] |].
    + destruct Test as (Rises & -> & Test). assert (N : entry T (Var w) (Var e) <> 0) by linear.
      assert (New : forall x, x <> F_c -> x <> Var w -> entry (pivot T (Var e) (Var w)) F_c x =
                entry T F_c x + entry T F_c (Var e) / - entry T (Var w) (Var e) * entry T (Var w) x).
      { intros x X1 X2. generalize (across_other T _ _ A N F_c x). unfold across.
        destruct (same_spec x F_c), (same_spec x (Var w)); try easy.
        rewrite !Qcplus_0_l. intros ->; try easy. field. split; linear. }
      apply by_enter; [apply Test; intros; apply New; easy |].
      apply IH, (table_pivot H); auto. intros _ _ j. simpl. rewrite in_without. tauto.
    + apply by_proof, Test. intros i _. assert (N : entry T (Var w) Z_0 <> 0) by linear.
      generalize (across_entering T _ _ A N (Row i)). entries. rewrite !Qcplus_0_l. auto.
Qed.

Lemma rhs_parametric_runs (P : problem) B fuel : is_basis B -> runs B fuel (rhs_parametric P B fuel).
Proof.
  intros Basis. unshelve epose proof (primal_tableau_table [F_c] B _ _ Basis) as H;
    [intros l; simpl; tauto | left; auto |].
  apply by_start; [apply (table_plan H); auto | apply (table_f_c H) | apply (raise_z0_follows _ _ _ _ H)].
Qed.
