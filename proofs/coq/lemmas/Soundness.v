(* From a good start, the chain keeps every condition and ends rightly. *)

From Kantorovich Require Export Chain.

Section Soundness.
  Context {P : problem}.

  Lemma stops_advances t {v v' r w} :
    Stops v' r w -> (every j below n, 0 <= v j) -> (every j below n, v' j = v j + t * r j) ->
    0 <= t /\ every j below n, 0 <= v' j.
  Proof.
    intros (W & N & Z & H) Up V.
    assert (T : 0 <= t) by (specialize (Up w W); specialize (V w W); nonlinear).
    split; auto. intros j J. destruct (less_spec (r j) 0); [apply H; auto |].
    rewrite V by auto. specialize (Up j J). clear N Z. nonlinear.
  Qed.

  Lemma leave_advances {B v z w z' v'} :
    is_basis B -> Primal B 1 v z -> (every j below n, 0 <= v j) -> Leaves B w z' v' ->
    z <= z' /\ (every j below n, 0 <= v' j) /\ (z = z' -> every j below n, v j = v' j).
  Proof.
    intros H V Up (V' & r & R & S). destruct (stops_advances _ S Up (plans_differ H V V' R)).
    split; [linear |]. split; auto. intros <-. apply (primal_unique H V V').
  Qed.

  Lemma enter_advances {C y e t y'} :
    is_short_basis C -> Dual C 1 y -> dual_feasible y -> Enters C e t y' ->
    mu y <= mu y' /\ dual_feasible y' /\ (mu y = mu y' -> every i below m, y i = y' i).
  Proof.
    intros H Y Up (Y' & _ & g & G & U & S). destruct (stops_advances (mu y' - mu y) S Up).
    - intros. apply loss_moves, (multipliers_differ H); auto.
    - split; [linear |]. split; auto. apply (short_dual_unique H Y Y').
  Qed.

  Lemma basic_loss {B y} : Dual B 1 y -> every j below n, In j B -> loss y j = 0.
  Proof. intros Y j J I. unfold loss. rewrite Y by auto. ring. Qed.

  Definition Holds B v z y :=
    Primal B 1 v z /\ (every j below n, 0 <= v j) /\ Dual B 1 y /\ dual_feasible y.

  Lemma good_start_holds {B v y} :
    good_start B -> Primal B 1 v first_z0 -> Dual B 1 y -> Holds B v first_z0 y.
  Proof.
    intros (H & (v0 & U & Up & E) & (y0 & Z & F)) V Y.
    assert (V0 : Primal B 1 v0 first_z0) by (split; auto; intros; rewrite E by auto; ring).
    assert (Y0 : Dual B 1 y0) by (intros j _ J; specialize (Z j J); unfold loss in Z; linear).
    split; [auto | split; [| split; auto]]; intros j J.
    - rewrite (primal_unique H V V0); auto.
    - rewrite (loss_ext _ _ j (dual_unique H Y Y0)); auto.
  Qed.

  Lemma holds_ext {B v z y} v' y' :
    Holds B v z y -> (every j below n, v' j = v j) -> (every i below m, y' i = y i) -> Holds B v' z y'.
  Proof.
    intros (V & Up & Y & F) EV EY. split; [apply (primal_ext _ V EV) |].
    split; [intros; rewrite EV; auto |]. split; [apply (dual_ext _ Y EY) |].
    intros j J. rewrite (loss_ext _ _ j EY); auto.
  Qed.

  Lemma holds_after_leave {B v z y w z' v'} :
    is_basis B -> Holds B v z y -> Leaves B w z' v' -> Holds (without w B) v' z' y.
  Proof.
    intros H (V & Up & Y & F) L. split; [apply (leaves_plan L) |].
    split; [apply (leave_advances H V Up L) |]. split; auto. apply (dual_narrower _ Y), without_incl.
  Qed.

  Lemma holds_after_enter {C v z y e t y'} :
    is_short_basis C -> Holds C v z y -> Enters C e t y' -> Holds (e :: C) v z y'.
  Proof.
    intros H (V & Up & Y & F) E. split; [apply (primal_wider _ V), incl_tl, incl_refl |].
    split; auto. split; [apply (enters_multipliers E) | apply (enter_advances H Y F E)].
  Qed.

  Definition HoldsAt B s := Holds B (item (plan s)) (z0 s) (item (multipliers s)).

  Lemma primal_feasible {B v z} : Primal B 1 v z -> (every j below n, 0 <= v j) -> feasible v z.
  Proof. intros [_ E] Up. split; auto. intros. rewrite E by auto. ring. Qed.

  Lemma holds_sound {B s} : HoldsAt B s -> sound_state s.
  Proof.
    intros (V & Up & Y & F). split; [apply (primal_feasible V Up) |]. split; auto.
    intros j J. destruct (member_spec j B); [rewrite (basic_loss Y) | rewrite (proj1 V)]; auto; ring.
  Qed.

  Lemma ray_is_right {B s r} : HoldsAt B s -> Ray B r -> right_ending s (Unbounded (listed n r)).
  Proof.
    intros (V & Up & _) [R Rise] t T. apply (@primal_feasible B).
    - apply (primal_mix 1 t V R); intros; rewrite ?item_listed by auto; ring.
    - intros j J. rewrite item_listed by auto. specialize (Up j J). specialize (Rise j J). nonlinear.
  Qed.

  Lemma proof_is_right {C s g} : HoldsAt C s -> Proves C g -> right_ending s (Optimal (listed m g)).
  Proof.
    intros (V & _) (G & U & Up). pose proof (pairing_primal g V) as E.
    rewrite (orthogonal C _ g (proj1 V) G), U in E. pose proof (item_listed m g) as Same.
    split; [rewrite (mu_ext _ g); auto |]. split; [intros; rewrite (worth_ext _ g); auto |].
    split; [rewrite (dot_ext m _ g b b) by auto; linear |].
    intros v z [Plus Rows]. pose proof (pairing g v z b Rows) as E'. rewrite U in E'.
    assert (0 <= dot n v (worth g)); [| linear].
    apply sum_nonnegative. intros j J. specialize (Plus j J). specialize (Up j J). clear E E' U. nonlinear.
  Qed.

  Definition Right due s (o : outcome) := forall es last, o = Some (es, last) ->
    Forall sound_state (states s es) /\ true_events due s es last /\
    right_ending (fold_left after es s) last.

  Lemma right_ends due s last :
    true_events due s [] last -> sound_state s -> right_ending s last -> Right due s (ends last).
  Proof. intros Due S E es ? [= <- <-]. simpl. auto. Qed.

  Lemma right_note due s e o :
    sound_state s -> true_event due s e -> Right (negb due) (after s e) o -> Right due s (note e o).
  Proof.
    intros S E R es last. destruct o as [[later last'] |]; [| easy]. intros [= <- <-].
    destruct (R _ _ eq_refl) as (R1 & R2 & R3). simpl. auto.
  Qed.

  Lemma follows_right fuel : forall B s o, is_basis B -> HoldsAt B s -> follows fuel B o -> Right true s o.
  Proof.
    induction fuel as [| fuel IH]; intros B s ? H Now; [intros ->; easy |].
    intros [r R | w z v ? L T]; [apply right_ends; [easy | apply (holds_sound Now) | apply (ray_is_right Now R)] |].
    apply right_note; [apply (holds_sound Now) | |].
    { pose proof L as (_ & r & _ & W & _ & Z & _). simpl. rewrite item_listed by auto.
      repeat split; auto. apply (leave_advances H (proj1 Now) (proj1 (proj2 Now)) L). }
    assert (Next : HoldsAt (without w B) (after s (Leave w z (listed n v)))).
    { apply (holds_ext _ _ (holds_after_leave H Now L)); auto. apply item_listed. }
    pose proof (leaves_basis H L) as K. revert Next. generalize (after s (Leave w z (listed n v))).
    intros s' Next. destruct T as [g G | e t y o' E F].
    { apply right_ends; [easy | apply (holds_sound Next) | apply (proof_is_right Next G)]. }
    apply right_note; [apply (holds_sound Next) | |].
    - pose proof E as (_ & <- & g & _ & _ & W & _ & Z & _). simpl.
      rewrite (loss_ext _ _ e (item_listed m y)), (mu_ext _ _ (item_listed m y)).
      repeat split; auto. destruct Next as (_ & _ & Y & Up). apply (enter_advances K Y Up E).
    - apply (IH _ _ _ (enters_basis K E)); auto.
      apply (holds_ext _ _ (holds_after_enter K Next E)); auto. apply item_listed.
  Qed.

  Lemma runs_right B fuel r : good_start B -> runs B fuel (Some r) ->
    z0 (start r) = first_z0 /\ Forall sound_state (states (start r) (events r)) /\
    true_events true (start r) (events r) (finish r) /\ right_ending (last_state r) (finish r).
  Proof.
    intros Good R. remember (Some r) as result eqn:E. destruct R as [v y [[es last] |] V Y F]; [| easy].
    injection E as <-. split; auto. apply (follows_right fuel B _ (Some (es, last))); auto; [apply Good |].
    apply (holds_ext _ _ (good_start_holds Good V Y)); apply item_listed.
  Qed.

  Lemma duality_gap y v z : feasible v z -> dot n v d + z * mu y + dot n v (loss y) = dot m y b.
  Proof.
    intros [_ Rows]. rewrite <- (pairing y v z b Rows).
    rewrite (dot_mix_right 1 (loss y) 1 d n (worth y)) by (intros; unfold loss; ring). ring.
  Qed.
End Soundness.
