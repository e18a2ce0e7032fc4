(* The simplex method with the shadow-vertex rule follows the chain. *)

From Kantorovich Require Export ResolvingFollows.

Section Follows.
  Context {P : problem}.

  Definition edge_of (L : list nat) (e : nat) : vector :=
    fun j => unit_vector e j - express m (S n) matrix L (fun i => matrix i e) j.

  (* The second half of a step of [improve]. *)
  Definition walk_edge (fuel : nat) (L : list nat) (x : vector) (e : nat) : outcome :=
    match fuel with O => None | S fuel =>
      match least_ratio (without n L) x (express m (S n) matrix L (fun i => matrix i e)) with
      | None => ends (Unbounded (listed n (fun j => edge_of L e j / edge_of L e n)))
      | Some (step, leaving) =>
          let x := stored (S n) (fun j => x j + step * edge_of L e j) in
          note (Leave leaving (x n) (listed n x)) (improve fuel (e :: without leaving L) x)
      end
    end.

  Lemma improve_unfolded fuel L x : improve fuel L x =
    let first := prices L objective in let second := prices L second_objective in
    match shadow_vertex L first second with
    | None => ends (Optimal (listed m first))
    | Some (t, e) =>
        if e =? n then walk_edge fuel L x e
        else note (Enter e t (listed m (fun i => second i + t * first i))) (walk_edge fuel L x e)
    end.
  Proof. destruct fuel; reflexivity. Qed.

  Lemma below_n j : (j < n)%nat -> (j =? n) = false.
  Proof. intros. apply Nat.eqb_neq. lia. Qed.

  Lemma priced_variable y j : (j < n)%nat -> dot m y (fun i => matrix i j) = worth y j.
  Proof. intros J. unfold matrix. rewrite below_n; auto. Qed.

  Lemma priced_z0 y : dot m y (fun i => matrix i n) = mu y.
  Proof. unfold matrix. rewrite Nat.eqb_refl. reflexivity. Qed.

  Lemma matrix_row x i : dot (S n) x (matrix i) = row_sum x i + a i * x n.
  Proof.
    rewrite dot_S. unfold matrix at 2. rewrite Nat.eqb_refl, Qcmult_comm. f_equal.
    apply dot_ext; auto. intros j J. unfold matrix. rewrite below_n; auto.
  Qed.

  Definition joined (v : vector) (z : Qc) : vector := fun j => if j =? n then z else v j.

  Lemma joined_z0 v z : joined v z n = z.
  Proof. unfold joined. rewrite Nat.eqb_refl. reflexivity. Qed.

  Lemma joined_variable v z : every j below n, joined v z j = v j.
  Proof. intros. unfold joined. rewrite below_n; auto. Qed.

  Lemma prices_correct L cost y : (forall j, In j L -> dot m y (fun i => matrix i j) = cost j) ->
    forall j, In j L -> dot m (prices L cost) (fun i => matrix i j) = cost j.
  Proof.
    intros Y j J. unfold prices. set (equations := map _ L).
    assert (H : solves m y equations) by (intros ? (k & <- & K)%in_map_iff; apply Y, K).
    apply (solve_correct _ _ _ H _ (in_map _ _ _ J)).
  Qed.

  Lemma prices_at_start B cost : is_basis B -> forall j, In j B -> worth (prices B cost) j = cost j.
  Proof.
    intros (Range & _ & Rows) j J. destruct (Rows cost) as [y Y]. rewrite <- priced_variable by auto.
    apply (prices_correct B cost y); auto. intros. rewrite priced_variable; auto.
  Qed.

  Definition with_z0 (L C : list nat) := forall j, In j L <-> n = j \/ In j C.

  Lemma prices_later L C cost : with_z0 L C -> is_short_basis C ->
    mu (prices L cost) = cost n /\ forall j, In j C -> worth (prices L cost) j = cost j.
  Proof.
    intros W (Range & _ & Rows). destruct (Rows cost (cost n)) as (y & U & Y).
    unshelve epose proof (prices_correct L cost y _) as H.
    - intros j [<- | J]%W; [rewrite priced_z0 | rewrite priced_variable]; auto.
    - split; [rewrite <- priced_z0 | intros; rewrite <- priced_variable by auto]; apply H, W; auto.
  Qed.

  Lemma edge_correct L B e v z : with_z0 (e :: L) B -> ~ In e L -> (e <= n)%nat ->
    uses_only L v -> (~ In n L -> z = 0) -> (every i below m, row_sum v i + a i * z = matrix i e) ->
    Primal B 0 (edge_of L e) (edge_of L e n) /\ edge_of L e e = 1.
  Proof.
    intros W New E U Z V.
    destruct (express_correct m (S n) matrix L (fun i => matrix i e) (joined v z)) as [Zero Sum].
    - intros j J N. unfold joined. destruct (Nat.eqb_spec j n) as [-> |]; auto. apply U; auto. lia.
    - intros i I. rewrite matrix_row, joined_z0, (row_sum_ext _ v); auto using joined_variable.
    - split; [split |].
      + intros j J N. assert (O : ~ In j (e :: L)) by (rewrite (W j); intuition lia). simpl in O.
        unfold edge_of. rewrite Zero, unit_other by intuition. ring.
      + intros i I. rewrite <- matrix_row.
        rewrite (dot_mix 1 (unit_vector e) (- (1)) (express m (S n) matrix L (fun i => matrix i e)))
          by (intros; unfold edge_of; ring).
        rewrite Sum, dot_unit by lia. ring.
      + unfold edge_of. rewrite Zero, unit_same by (auto; lia). ring.
  Qed.

  Definition improves_well fuel := forall L C x,
    with_z0 L C -> is_short_basis C -> Primal C 1 x (x n) -> turns (follows fuel) C (improve fuel L x).

  Lemma walk_edge_follows fuel L B x e :
    improves_well fuel -> with_z0 (e :: L) B -> ~ In e L -> is_basis B -> Primal B 1 x (x n) ->
    Primal B 0 (edge_of L e) (edge_of L e n) -> edge_of L e e = 1 -> 0 < edge_of L e n ->
    follows (S fuel) B (walk_edge (S fuel) L x e).
  Proof.
    intros IH W New H V R One Speed. cbn [follows walk_edge].
    unshelve epose proof (plan_ratio_test (without n L) x
      (express m (S n) matrix L (fun i => matrix i e)) V R Speed _ _) as Test.
    { intros j [J N]%in_without. split; [| split; auto].
      - apply H. specialize (W j). simpl in W. intuition congruence.
      - unfold edge_of. rewrite unit_other by congruence. ring. }
    { intros j J I. rewrite in_without. intros N.
      destruct (proj2 (W j) (or_intror I)) as [<- |]; [linear | exfalso; intuition lia]. }
    destruct (least_ratio _ _ _) as [[t w] |]; [| apply by_ray, Test; auto].
    set (x' := stored _ _).
    assert (Left : Leaves B w (x' n) x') by (apply Test; intros; unfold x'; rewrite stored_eq; auto).
    apply by_leave, IH; [auto | | apply (leaves_basis H Left) | apply (leaves_plan Left)].
    assert (w <> e /\ w <> n) as [].
    { split; [| pose proof (proj1 H w (leaves_member Left)); lia]. intros ->.
      destruct Test as (F & _). clear - F One. unfold edge_of in One. rewrite unit_same in One. linear. }
    intros j. specialize (W j). simpl in *. rewrite !in_without. clear - W H0 H1. intuition congruence.
  Qed.

  Lemma reduced_first y j : (j < n)%nat -> reduced objective y j = - worth y j.
  Proof. intros. unfold reduced, objective. rewrite priced_variable, unit_other by lia. ring. Qed.

  Lemma improve_follows fuel : improves_well fuel.
  Proof.
    induction fuel as [fuel IH] using lt_wf_ind. intros L C x W K V.
    rewrite improve_unfolded. cbv zeta. unfold shadow_vertex.
    destruct (prices_later L C objective W K) as [G1 G], (prices_later L C second_objective W K) as [Y0 Y].
    set (g := prices L objective) in *. set (y := prices L second_objective) in *.
    unfold objective in G1, G. unfold second_objective in Y0, Y.
    rewrite unit_same in G1. rewrite Nat.eqb_refl in Y0.
    unshelve epose proof (@multiplier_ratio_test _ C y g (others (S n) L)
      (fun j => - reduced second_objective y j) (reduced objective g) _ _ _ _ _) as Test.
    { intros j J I. rewrite Y, below_n by auto. ring. }
    { intros j J I. rewrite G, unit_other by (auto; lia). ring. }
    { linear. }
    { intros j [J N]%in_others. rewrite (W j) in N. assert (j < n)%nat by lia.
      rewrite reduced_first by auto. repeat split; auto.
      unfold reduced, second_objective, loss. rewrite priced_variable, below_n by auto. ring. }
    { intros j J. rewrite in_others, (W j). intros O []. split; [lia | intros [|]; [lia | auto]]. }
    rewrite Y0, G1 in Test.
    destruct (least_ratio _ _ _) as [[t e] |]; [| apply by_proof, Test; intros; field; linear].
    assert (E : Enters C e t (fun i => y i + t * g i)) by (apply Test; auto; ring).
    clear Test. destruct (enters_stranger E) as [Below New]. rewrite below_n by auto.
    apply by_enter; auto. destruct fuel as [| fuel]; [reflexivity |].
    assert (W' : with_z0 (e :: L) (e :: C)) by (intros j; simpl; rewrite (W j); tauto).
    assert (New' : ~ In e L) by (rewrite (W e); intuition lia).
    destruct (proj1 (proj2 K) (fun i => matrix i e)) as (v & z & U & Sum).
    destruct (edge_correct L (e :: C) e v z) as [R One]; auto; [lia | | rewrite (W n); tauto |].
    { intros j J. rewrite (W j). auto. }
    apply walk_edge_follows; auto.
    - apply (enters_basis K E).
    - apply (primal_wider _ V), incl_tl, incl_refl.
    - apply (entering_raises_z0 E R One).
  Qed.

  Lemma z0_is_the_one_candidate B y : is_basis B ->
    exists t, shadow_vertex B (prices B objective) y = Some (t, n).
  Proof.
    intros H. assert (Z : every i below m, prices B objective i = 0).
    { apply (@dual_unique _ B 0 _ (fun _ => 0) H); intros j J I.
      - rewrite prices_at_start by auto. unfold objective. rewrite unit_other by lia. ring.
      - unfold worth. rewrite dot_zero by auto. ring. }
    assert (Gain : forall j, reduced objective (prices B objective) j = unit_vector n j).
    { intros. unfold reduced. rewrite dot_zero by auto. unfold objective. ring. }
    unfold shadow_vertex. match goal with |- context [least_ratio ?l ?v ?f] =>
      pose proof (least_ratio_spec l v f) as S; destruct (least_ratio l v f) as [[t e] |] end.
    - destruct S as (_ & F & _). destruct (Nat.eq_dec e n) as [-> |]; [eauto |].
      rewrite Gain, unit_other in F by auto. linear.
    - specialize (S n). rewrite Gain, unit_same, in_others in S.
      assert (1 <= 0); [| linear]. apply S. split; auto. intros I%H. lia.
  Qed.
End Follows.

Lemma simplex_runs (P : problem) B fuel : is_basis B -> runs B fuel (simplex P B fuel).
Proof.
  intros H. unfold simplex. destruct (express_basis B (fun i => b i - a i * first_z0) H) as [U E].
  set (v := express _ _ _ _ _) in *.
  assert (V : Primal B 1 v first_z0) by (split; auto; intros; rewrite E by auto; ring).
  apply by_start; auto.
  { intros j J I. rewrite prices_at_start by auto. unfold second_objective. rewrite below_n by auto. ring. }
  rewrite improve_unfolded. cbv zeta.
  destruct (z0_is_the_one_candidate B (prices B second_objective) H) as [t ->].
  rewrite Nat.eqb_refl. destruct fuel as [| fuel]; [reflexivity |].
  assert (W : with_z0 (n :: B) B) by easy. assert (New : ~ In n B) by (intros I%H; lia).
  destruct (proj1 (proj2 H) (fun i => matrix i n)) as (r & UR & Sum).
  destruct (edge_correct B B n r 0) as [R One]; auto; [intros; rewrite Sum by auto; ring |].
  apply walk_edge_follows; auto using improve_follows; [| linear].
  rewrite Nat.eqb_refl. apply (primal_ext _ V), joined_variable.
Qed.
