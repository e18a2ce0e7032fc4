(* The statements, put together from the parts. *)

From Kantorovich Require Export RhsFollows ObjectiveFollows DualFollows SimplexFollows.
From Kantorovich Require Export Termination Repair Greedy.

Lemma method_runs (P : problem) B fuel f : is_basis B -> In f five_methods -> runs B fuel (f P B fuel).
Proof.
  intros H [<- | [<- | [<- | [<- | [<- | []]]]]];
    auto using kantorovich_runs, objective_parametric_runs, rhs_parametric_runs, dual_runs, simplex_runs.
Qed.

Lemma methods_agree : the_five_agree.
Proof. intros P B fuel f g H F G. apply (runs_unique B fuel); auto using method_runs. Qed.

Lemma methods_terminate : each_terminates.
Proof.
  intros P B f Good F. pose proof (fun fuel => method_runs P B fuel f (proj1 Good) F) as R.
  pose proof (R (S (2 ^ n))) as First. destruct (f P B (S (2 ^ n))) as [r |].
  - exists r. intros fuel Enough.
    apply (runs_unique B fuel _ _ (proj1 Good) (R fuel)), (runs_more_fuel B _ _ _ Enough First).
  - destruct (runs_end B _ Good (le_n _) First).
Qed.

Lemma runs_are_right : of_every_run (fun P r =>
  z0 (start r) = first_z0 /\ Forall sound_state (states (start r) (events r)) /\
  true_events true (start r) (events r) (finish r) /\ right_ending (last_state r) (finish r)).
Proof.
  intros P B fuel f r Good F E. apply (runs_right B fuel r Good). rewrite <- E.
  apply method_runs; auto. apply Good.
Qed.

Lemma states_are_optimal : a_sound_state_is_parametrically_optimal.
Proof.
  intros P s (Feasible & Losses & Slack) y. split.
  - rewrite <- (duality_gap y _ _ Feasible), (sum_zero n _ Slack : dot n _ (loss y) = 0). ring.
  - intros v z F. rewrite <- (duality_gap y v z F). assert (0 <= dot n v (loss y)); [| linear].
    apply sum_nonnegative. intros j J. pose proof (proj1 F j J). specialize (Losses j J). fold y in Losses.
    nonlinear.
Qed.

Lemma last_is_sound {P : problem} r : Forall sound_state (states (start r) (events r)) -> sound_state (last_state r).
Proof.
  unfold last_state. generalize (start r). induction (events r); intros s H; inversion H; simpl; auto.
Qed.

Lemma planning_starts_well : the_planning_start_is_good.
Proof.
  intros Q Formed P. pose proof (greedy_is_basis Formed) as Basis.
  unshelve epose proof (primal_tableau_table [F_c] greedy_basis _ _ Basis) as H;
    [intros l; simpl; tauto | left; auto |].
  assert (Here : Priced (In F_mu [F_c]) greedy_basis (primal_tableau [F_c] greedy_basis)).
  { split; [exact H |]. destruct (greedy_is_optimal Formed) as [Y F]. intros j J.
    apply (Qcle_trans _ _ _ (F j J)).
    rewrite <- (loss_ext _ _ j (dual_unique Basis (proj1 (table_f_c H)) Y)). apply Qcle_refl. }
  pose proof (idleness_is_feasible Formed) as Possible. split.
  - intros fuel Enough Out. pose proof (repair_ends (P := P) _ eq_refl Possible _ _ _ Here Out). lia.
  - intros fuel basis. apply (repair_is_good (P := P) _ eq_refl Possible _ _ _ _ Here).
Qed.

Lemma ray_of_ending {P : problem} s ray : right_ending s (Unbounded ray) ->
  (every j below n, 0 <= item ray j) /\ every i below m, row_sum (item ray) i + a i = 0.
Proof.
  intros H. split.
  - intros j J. destruct (less_spec (item ray j) 0) as [N |]; auto.
    assert (Plus : 0 <= item (plan s) j + 0 * item ray j) by (apply (H 0); auto; linear).
    assert (0 < / - item ray j) by (apply inverse_positive; linear).
    assert (Far : 0 <= item (plan s) j + (item (plan s) j + 1) / - item ray j * item ray j)
      by (apply H; auto; nonlinear).
    replace (_ / _ * _) with (- (item (plan s) j + 1)) in Far by (field; linear). linear.
  - intros i I. destruct (H 0) as [_ E0], (H 1) as [_ E1]; try solve [linear].
    specialize (E0 i I). specialize (E1 i I).
    rewrite (row_sum_mix 1 (item (plan s)) 0 (item ray)) in E0 by (intros; ring).
    rewrite (row_sum_mix 1 (item (plan s)) 1 (item ray)) in E1 by (intros; ring). linear.
Qed.

Lemma planning_is_solved : every_planning_problem_is_solved.
Proof.
  intros Q Formed P fuel Enough. destruct (planning_starts_well Q Formed) as [Ends Good].
  specialize (Ends fuel Enough). specialize (Good fuel).
  destruct (start_basis Q fuel) as [B |]; [specialize (Good B eq_refl) | easy].
  assert (K : In kantorovich five_methods) by (left; auto).
  destruct (methods_terminate P B _ Good K) as [r R]. specialize (R fuel Enough).
  destruct (runs_are_right P B fuel _ r Good K R) as (_ & Last%last_is_sound & _ & Ending).
  destruct (finish r) as [g | ray] eqn:E.
  - exists B, r, g. split; auto. split; [| split; [auto | split; [apply Last | apply Ending]]].
    intros f F. rewrite <- R. apply methods_agree; auto. apply Good.
  - destruct (ray_of_ending _ _ Ending) as [Up Rows]. destruct (no_ray Formed _ Up Rows).
Qed.

Section Check.
  Context {P : problem}.

  Lemma all_below_true k test : all_below k test = true -> every j below k, test j = true.
  Proof. intros H j J%in_range. revert j J. apply forallb_forall, H. Qed.

  Lemma none_negative k (v : vector) :
    all_below k (fun j => negb (less (v j) 0)) = true -> every j below k, 0 <= v j.
  Proof. intros H j J. apply (all_below_true _ _ H) in J. destruct (less_spec (v j) 0); easy. Qed.

  Lemma has_plan_true B side also : has_plan B side also = true ->
    exists v, uses_only B v /\ (every i below m, row_sum v i = side i) /\ also v = true.
  Proof.
    intros [H A]%andb_prop. exists (express m n M B side). split; [| split; auto].
    - intros j J O. unfold express. rewrite stored_eq by auto. unfold only. destruct (member_spec j B); easy.
    - intros i I. apply (reflect_iff _ _ (equal_spec _ _)), (all_below_true _ _ H i I).
  Qed.

  Lemma has_multipliers_true B cost also : has_multipliers B cost also = true ->
    exists y, (forall j, In j B -> worth y j = cost j) /\ also y = true.
  Proof.
    intros [H A]%andb_prop. eexists. split; [| exact A].
    intros j J. apply (reflect_iff _ _ (equal_spec _ _)), (proj1 (forallb_forall _ _) H j J).
  Qed.
End Check.

Lemma start_check_is_sound : the_start_check_is_sound.
Proof.
  intros P B [[[[Range Columns]%andb_prop Rows]%andb_prop Plan]%andb_prop Prices]%andb_prop.
  rewrite forallb_forall in Range, Rows. split; [apply basis_from_units | split].
  - intros j J. apply Nat.ltb_lt, Range, J.
  - intros i I. destruct (has_plan_true _ _ _ (all_below_true _ _ Columns i I)) as (v & U & E & _). eauto.
  - intros j J. destruct (has_multipliers_true _ _ _ (Rows j J)) as (y & E & _). eauto.
  - destruct (has_plan_true _ _ _ Plan) as (v & U & E & Plus). exists v. split; auto.
    split; [apply none_negative, Plus |]. intros. rewrite E by auto. ring.
  - destruct (has_multipliers_true _ _ _ Prices) as (y & E & Plus). exists y.
    split; [| exact (none_negative _ _ Plus)]. intros j J. unfold loss. rewrite E by auto. ring.
Qed.

Lemma excavators_are_solved : the_excavators_are_solved.
Proof.
  assert (Formed : well_formed excavators).
  { split; [intros k K; apply Nat.div_lt_upper_bound; auto |]. repeat split; try easy.
    exists O. split; [simpl; lia | reflexivity]. }
  split; auto. set (P := @common_form excavators).
  assert (Computed :
    match start_basis excavators 10 with None => None | Some B =>
      match kantorovich P B 10%nat with None => None | Some r =>
        Some (map headline_of (events r), this (z0 (last_state r)),
              match finish r with Optimal _ => true | Unbounded _ => false end)
      end
    end = Some (excavators_chain, 15720 # 223, true)) by (vm_compute; reflexivity).
  pose proof (proj2 (planning_starts_well _ Formed) 10%nat) as Good.
  destruct (start_basis excavators 10) as [B |]; [specialize (Good B eq_refl) | discriminate].
  destruct (kantorovich P B 10%nat) as [r |] eqn:R; [| discriminate].
  assert (K : In kantorovich five_methods) by (left; auto).
  destruct (runs_are_right P B _ _ r Good K R) as (_ & Last%last_is_sound & _ & Ending).
  destruct (finish r); [| discriminate]. injection Computed as Chain Optimum.
  exists B, r. split; auto. split; [| split; auto].
  - intros f F. rewrite <- R. apply methods_agree; auto. apply Good.
  - replace (Q2Qc (15720 # 223)) with (z0 (last_state r)) by (apply Qc_is_canon; rewrite Optimum; reflexivity).
    split; [apply Last | apply Ending].
Qed.
