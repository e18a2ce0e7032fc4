(* The chain ends. Round a cycle neither z0 nor mu could move, so the plan and the multipliers
   would stand still, and the rule for ties would be Bland's. *)

From Kantorovich Require Export Soundness Bland.

Section Termination.
  Context {P : problem}.

  (* A basis at the moment when a variable leaves it. *)
  Record node := Node { at_basis : list nat; leaver : nat; at_z0 : Qc; at_plan : vector; at_y : vector }.

  Definition Sound s :=
    is_basis (at_basis s) /\ Holds (at_basis s) (at_plan s) (at_z0 s) (at_y s) /\
    Leaves (at_basis s) (leaver s) (at_z0 s) (at_plan s).

  Definition Step s s' := Sound s /\ Sound s' /\ exists e t,
    at_basis s' = e :: without (leaver s) (at_basis s) /\
    Enters (without (leaver s) (at_basis s)) e t (at_y s').

  Lemma step_advances {s s'} : Step s s' ->
    (at_z0 s <= at_z0 s' /\ (at_z0 s = at_z0 s' -> every j below n, at_plan s j = at_plan s' j)) /\
    (mu (at_y s) <= mu (at_y s') /\ (mu (at_y s) = mu (at_y s') -> every i below m, at_y s i = at_y s' i)).
  Proof.
    intros ((H & Now & L) & (H' & _ & L') & e & t & EB & E). pose proof (leaves_basis H L) as K.
    pose proof (holds_after_leave H Now L) as Left.
    destruct (holds_after_enter K Left E) as (V & Up & _), Left as (_ & _ & Y & F). rewrite <- EB in V.
    pose proof (leave_advances H' V Up L'). pose proof (enter_advances K Y F E). tauto.
  Qed.

  Lemma same_basis_same_node s s' : Sound s -> Sound s' ->
    (every j below n, (In j (at_basis s) <-> In j (at_basis s'))) ->
    at_z0 s = at_z0 s' /\ mu (at_y s) = mu (at_y s').
  Proof.
    intros (H & (_ & _ & Y & _) & L) (H' & (_ & _ & Y' & _) & (V' & r & R & S)) Same.
    assert (Inside : incl (at_basis s') (at_basis s)) by (intros j J; apply Same; auto; apply H', J).
    split.
    - refine (proj1 (proj2 (leaves_unique (w' := leaver s') (v' := at_plan s') H L _))).
      split; [| exists r; split; auto]; eapply primal_wider; eauto.
    - apply mu_ext, (dual_unique H' (dual_narrower _ Y Inside) Y').
  Qed.

  Lemma no_basis_returns s len : (0 < len)%nat -> (every k below len, Step (s k) (s (S k))) ->
    ~ every j below n, (In j (at_basis (s len)) <-> In j (at_basis (s O))).
  Proof.
    intros Long Walk Closed.
    assert (All : forall k, (k <= len)%nat -> Sound (s k)).
    { intros [| k] K; [apply (Walk O) | apply (Walk k)]; lia. }
    destruct (same_basis_same_node (s len) (s O)) as [Z Mu]; auto with arith.
    assert (Plan : every j below n, forall k l, (k <= len)%nat -> (l <= len)%nat ->
              at_plan (s k) j = at_plan (s l) j).
    { intros j J. apply (steady (fun k => at_plan (s k) j)). intros k K.
      apply (step_advances (Walk k K)); auto. revert k K.
      apply (level_if_closed (fun k => at_z0 (s k))); auto. intros k K. apply (step_advances (Walk k K)). }
    assert (Y : every i below m, forall k l, (k <= len)%nat -> (l <= len)%nat -> at_y (s k) i = at_y (s l) i).
    { intros i I. apply (steady (fun k => at_y (s k) i)). intros k K.
      apply (step_advances (Walk k K)); auto. revert k K.
      apply (level_if_closed (fun k => mu (at_y (s k)))); auto. intros k K. apply (step_advances (Walk k K)). }
    assert (Zero : every j below n, fickle (fun k => at_basis (s k)) len j ->
              forall k, (k <= len)%nat -> at_plan (s k) j = 0 /\ loss (at_y (s k)) j = 0).
    { intros j J (k1 & k2 & K1 & K2 & I & O) k K. split.
      - rewrite (Plan j J k k2) by auto. destruct (All k2 K2) as (_ & ([U _] & _) & _). auto.
      - rewrite (loss_ext _ (at_y (s k1))) by auto. destruct (All k1 K1) as (_ & (_ & _ & D & _) & _).
        apply (basic_loss D); auto. }
    assert (len = O); [| lia]. apply (no_cycle (fun k => at_basis (s k)) len 0 1); auto.
    intros k K. destruct (Walk k K) as ((_ & _ & L) & _ & e & t & EB & E).
    pose proof (leaves_member L) as Member.
    destruct L as (_ & r & R & W & RW & _ & RFirst), E as (_ & _ & g & G & U & En & GE & _ & GFirst).
    exists (leaver (s k)), e, r, g. do 4 (split; auto). split.
    { intros ->. pose proof (pairing_primal g R) as E. rewrite (dot_single (leaver (s k))), U in E; auto.
      - clear Z Mu. nonlinear.
      - intros j J O. destruct (member_spec j (at_basis (s k))); [right | left; apply R; auto].
        rewrite G; [ring | | apply in_without]; auto. }
    do 2 (split; auto). split; [| do 2 (split; auto); split; [| linear]]; intros j J F.
    - destruct (less_spec (r j) 0) as [N |]; auto. assert (leaver (s k) <= j)%nat; [| lia].
      apply RFirst, Zero; auto; lia.
    - destruct (less_spec (worth g j) 0) as [N |]; auto. assert (e <= j)%nat; [| lia].
      apply GFirst, Zero; auto; lia.
  Qed.

  Definition Unfinished fuel s := Sound s /\ turns (follows fuel) (without (leaver s) (at_basis s)) None.

  Lemma unfinished_node fuel B v z y : is_basis B -> Holds B v z y -> follows (S fuel) B None ->
    exists w z' v', Unfinished fuel (Node B w z' v' y).
  Proof.
    intros H (V & Up & Y) F. remember None as o eqn:E in F.
    destruct F as [| w z' v' [[] |] L T]; try easy. exists w, z', v'. split; auto.
    split; auto. split; auto. split; [apply L |]. split; auto. apply (leave_advances H V Up L).
  Qed.

  Lemma follows_ends fuel B v z y : is_basis B -> Holds B v z y -> follows fuel B None -> (fuel <= 2 ^ n)%nat.
  Proof.
    intros H Now F. destruct fuel as [| fuel]; [lia |].
    destruct (unfinished_node _ _ _ _ _ H Now F) as (w & z' & v' & U). clear H Now F.
    revert U. apply (walks_end n at_basis Step Unfinished no_basis_returns). clear.
    intros fuel s [Here T]. pose proof Here as (H & Now & L). pose proof (leaves_basis H L) as K.
    remember None as o eqn:E in T. destruct T as [| e t y [[] |] Entered F]; try easy.
    destruct (unfinished_node _ _ _ _ _ (enters_basis K Entered)
      (holds_after_enter K (holds_after_leave H Now L) Entered) F) as (w & z & v & U).
    eexists. split; [| exact U]. split; auto. split; [apply U |]. simpl. eauto.
  Qed.

  Lemma runs_end B fuel : good_start B -> (2 ^ n < fuel)%nat -> ~ runs B fuel None.
  Proof.
    intros Good Enough R. remember None as result eqn:E. destruct R as [v y [[] |] V Y F]; [easy |].
    pose proof (follows_ends _ _ _ _ _ (proj1 Good) (good_start_holds Good V Y) F). lia.
  Qed.

  Lemma runs_more_fuel B fuel more r : (fuel <= more)%nat -> runs B fuel (Some r) -> runs B more (Some r).
  Proof.
    intros L R. remember (Some r) as result eqn:E. destruct R as [v y o V Y F].
    apply by_start; auto. apply (follows_more_fuel fuel); auto. intros ->. easy.
  Qed.
End Termination.
