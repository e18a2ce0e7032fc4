(* The chain of events, described with no algorithm. A basis allows only one such chain, so
   methods that each follow it agree. *)

From Kantorovich Require Export Bases.

Section Chain.
  Context {P : problem}.

  (* The values have moved along the slopes as far as they can, and w is the first that stops them. *)
  Definition Stops (value slope : vector) (w : nat) :=
    (w < n)%nat /\ slope w < 0 /\ value w = 0 /\
    every j below n, slope j < 0 -> 0 <= value j /\ (value j = 0 -> (w <= j)%nat).

  Definition Leaves B w z v := Primal B 1 v z /\ exists r, Primal B 0 r 1 /\ Stops v r w.
  Definition Enters C e t y :=
    Dual C 1 y /\ mu y = t /\ exists g, Dual C 0 g /\ mu g = 1 /\ Stops (loss y) (worth g) e.
  Definition Ray B r := Primal B 0 r 1 /\ every j below n, 0 <= r j.
  Definition Proves C g := Dual C 0 g /\ mu g = 1 /\ every j below n, 0 <= worth g j.

  Inductive rises (next : list nat -> outcome -> Prop) (B : list nat) : outcome -> Prop :=
    | by_ray r : Ray B r -> rises next B (ends (Unbounded (listed n r)))
    | by_leave w z v o :
        Leaves B w z v -> next (without w B) o -> rises next B (note (Leave w z (listed n v)) o).

  Inductive turns (next : list nat -> outcome -> Prop) (C : list nat) : outcome -> Prop :=
    | by_proof g : Proves C g -> turns next C (ends (Optimal (listed m g)))
    | by_enter e t y o :
        Enters C e t y -> next (e :: C) o -> turns next C (note (Enter e t (listed m y)) o).

  Fixpoint follows (fuel : nat) : list nat -> outcome -> Prop :=
    match fuel with O => fun _ o => o = None | S fuel => rises (turns (follows fuel)) end.

  Inductive runs (B : list nat) (fuel : nat) : option run -> Prop :=
    by_start v y o : Primal B 1 v first_z0 -> Dual B 1 y -> follows fuel B o ->
      runs B fuel (started (State first_z0 (listed n v) (listed m y)) o).

  Lemma leaves_basis {B w z v} : is_basis B -> Leaves B w z v -> is_short_basis (without w B).
  Proof. intros H (_ & r & R & W & N & _). apply (basis_after_leaving B r); auto. linear. Qed.

  Lemma enters_basis {C e t y} : is_short_basis C -> Enters C e t y -> is_basis (e :: C).
  Proof.
    intros H (_ & _ & g & G & _ & E & N & _). apply (basis_after_entering C g); auto. linear.
  Qed.

  Lemma leaves_member {B w z v} : Leaves B w z v -> In w B.
  Proof. intros (_ & r & [U _] & W & N & _). apply (used B r); auto. linear. Qed.

  Lemma leaves_plan {B w z v} : Leaves B w z v -> Primal (without w B) 1 v z.
  Proof. intros ([U E] & r & _ & _ & _ & Z & _). split; auto using uses_without. Qed.

  Lemma enters_stranger {C e t y} : Enters C e t y -> (e < n)%nat /\ ~ In e C.
  Proof.
    intros (_ & _ & g & G & _ & E & N & _). split; auto. intros I. rewrite G in N by auto. linear.
  Qed.

  Lemma enters_multipliers {C e t y} : Enters C e t y -> Dual (e :: C) 1 y.
  Proof. intros (Y & _ & g & _ & _ & _ & _ & Z & _) j J [<- | I]; auto. unfold loss in Z. linear. Qed.

  Lemma plans_differ {B v z v' z' r} :
    is_basis B -> Primal B 1 v z -> Primal B 1 v' z' -> Primal B 0 r 1 ->
    every j below n, v' j = v j + (z' - z) * r j.
  Proof.
    intros H V V' R. apply (primal_unique H V'), (primal_mix 1 (z' - z) V R); intros; ring.
  Qed.

  Lemma multipliers_differ {C y y' g} :
    is_short_basis C -> Dual C 1 y -> Dual C 1 y' -> Dual C 0 g -> mu g = 1 ->
    every i below m, y' i = 1 * y i + (mu y' - mu y) * g i.
  Proof.
    intros H Y Y' G U. apply (short_dual_unique H Y').
    - apply (dual_mix 1 (mu y' - mu y) Y G); intros; ring.
    - rewrite (mu_mix 1 y (mu y' - mu y) g (fun i => _ + _)), U by auto. ring.
  Qed.

  Lemma loss_moves t g y y' j :
    (every i below m, y' i = 1 * y i + t * g i) -> loss y' j = loss y j + t * worth g j.
  Proof. intros H. unfold loss. rewrite (worth_mix _ _ _ _ _ _ H). ring. Qed.

  Lemma stops_unique t {v r w v' r' w'} :
    Stops v r w -> Stops v' r' w' -> (every j below n, r j = r' j) ->
    (every j below n, v' j = v j + t * r j) -> t = 0 /\ w = w'.
  Proof.
    intros (W & N & Z & H) (W' & N' & Z' & H') R V.
    destruct (H w' W') as [A1 A2]; [rewrite R; auto |].
    destruct (H' w W) as [B1 B2]; [rewrite <- R; auto |].
    pose proof (V w W). pose proof (V w' W'). rewrite <- R in N' by auto.
    assert (t <= 0) by nonlinear. assert (0 <= t) by nonlinear. assert (t = 0) as -> by linear.
    split; auto. apply Nat.le_antisymm; [apply A2 | apply B2]; linear.
  Qed.

  Lemma leaves_unique {B w z v w' z' v'} :
    is_basis B -> Leaves B w z v -> Leaves B w' z' v' ->
    w = w' /\ z = z' /\ every j below n, v j = v' j.
  Proof.
    intros H (V & r & R & S) (V' & r' & R' & S').
    destruct (stops_unique (z' - z) S S' (primal_unique H R R') (plans_differ H V V' R)).
    assert (z = z') as <- by linear. eauto using primal_unique.
  Qed.

  Lemma enters_unique {C e t y e' t' y'} :
    is_short_basis C -> Enters C e t y -> Enters C e' t' y' ->
    e = e' /\ t = t' /\ every i below m, y i = y' i.
  Proof.
    intros H (Y & <- & g & G & U & S) (Y' & <- & g' & G' & U' & S').
    destruct (stops_unique (mu y' - mu y) S S').
    - intros. apply worth_ext, (short_dual_unique H G G'). congruence.
    - intros. apply loss_moves, (multipliers_differ H); auto.
    - assert (mu y = mu y') by linear. eauto using short_dual_unique.
  Qed.

  Lemma ray_or_leave {B r w z v} : is_basis B -> Ray B r -> ~ Leaves B w z v.
  Proof.
    intros H [R Up] (_ & r' & R' & W & N & _). specialize (Up w W).
    rewrite (primal_unique H R R') in Up by auto. linear.
  Qed.

  Lemma proof_or_enter {C g e t y} : is_short_basis C -> Proves C g -> ~ Enters C e t y.
  Proof.
    intros H (G & U & Up) (_ & _ & g' & G' & U' & E & N & _). specialize (Up e E).
    rewrite (worth_ext g g') in Up by (apply (short_dual_unique H G G'); congruence). linear.
  Qed.

  Lemma follows_unique fuel : forall B o o',
    is_basis B -> follows fuel B o -> follows fuel B o' -> o = o'.
  Proof.
    induction fuel as [| fuel IH]; simpl; [congruence |].
    intros B ? ? H [r R | w z v o L T] [r' R' | w' z' v' o' L' T'].
    - do 2 f_equal. apply listed_ext, (primal_unique H (proj1 R) (proj1 R')).
    - destruct (ray_or_leave H R L').
    - destruct (ray_or_leave H R' L).
    - destruct (leaves_unique H L L') as (<- & <- & ->%listed_ext). f_equal.
      pose proof (leaves_basis H L) as K.
      destruct T as [g G | e t y o E F], T' as [g' G' | e' t' y' o' E' F'].
      + destruct G as (G & U & _), G' as (G' & U' & _).
        do 2 f_equal. apply listed_ext, (short_dual_unique K G G'). congruence.
      + destruct (proof_or_enter K G E').
      + destruct (proof_or_enter K G' E).
      + destruct (enters_unique K E E') as (<- & <- & ->%listed_ext). f_equal.
        apply (IH _ _ _ (enters_basis K E) F F').
  Qed.

  Lemma runs_unique B fuel r r' : is_basis B -> runs B fuel r -> runs B fuel r' -> r = r'.
  Proof.
    intros H [v y o V Y F] [v' y' o' V' Y' F'].
    rewrite (listed_ext n v v' (primal_unique H V V')), (listed_ext m y y' (dual_unique H Y Y')).
    f_equal. eauto using follows_unique.
  Qed.

  Lemma follows_more_fuel fuel : forall more B o,
    (fuel <= more)%nat -> follows fuel B o -> o <> None -> follows more B o.
  Proof.
    induction fuel as [| fuel IH]; [simpl; congruence |]. intros [| more] B o L; [lia |].
    intros [r R | w z v ? V [g G | e t y o' E F]] N; cbn [follows].
    - apply by_ray, R.
    - apply by_leave, by_proof; auto.
    - apply by_leave, by_enter, IH; auto; [lia |]. intros ->. auto.
  Qed.

  (* Every ratio test of every method is one of the next two, on a direction of some length. *)

  Lemma ratio_stops among value fall (v r : vector) :
    (forall j, In j among -> (j < n)%nat /\ value j = v j /\ fall j = - r j) ->
    (every j below n, ~ In j among -> 0 <= r j) ->
    match least_ratio among value fall with
    | None => every j below n, 0 <= r j
    | Some (t, w) =>
        0 < fall w /\ t = value w / fall w /\
        forall v' r' s, 0 < s -> (every j below n, v' j = v j + t * r j) ->
          (every j below n, r' j = s * r j) -> Stops v' r' w
    end.
  Proof.
    intros Inside Outside. pose proof (least_ratio_step among value fall) as H.
    destruct (least_ratio among value fall) as [[t w] |].
    - destruct H as (W & F & E & Z & H). do 2 (split; auto). clear E. intros v' r' s S V R.
      destruct (Inside w W) as (WN & EV & EF). rewrite EV, EF in *.
      split; [auto | rewrite V, R by auto]. split; [nonlinear |]. split; [linear |].
      intros j J. rewrite V, R by auto. clear EV EF Z F. intros N.
      assert (r j < 0) by nonlinear. clear N.
      destruct (member_spec j among) as [I | O]; [| specialize (Outside j J O); linear].
      specialize (H j I). destruct (Inside j I) as (_ & EV & EF). rewrite EV, EF in H.
      destruct H as [H1 H2]; [linear |]. split; [| intros; apply H2]; linear.
    - intros j J. destruct (member_spec j among) as [I | O]; auto.
      specialize (H j I). destruct (Inside j I) as (_ & _ & EF). linear.
  Qed.

  Lemma plan_ratio_test {B v z r speed} among value fall :
    Primal B 1 v z -> Primal B 0 r speed -> 0 < speed ->
    (forall j, In j among -> (j < n)%nat /\ value j = v j /\ fall j = - r j) ->
    (every j below n, In j B -> ~ In j among -> 0 <= r j) ->
    match least_ratio among value fall with
    | None => forall ray, (every j below n, ray j = r j / speed) -> Ray B ray
    | Some (t, w) =>
        0 < fall w /\ t = value w / fall w /\
        forall z' v', z' = z + t * speed -> (every j below n, v' j = v j + t * r j) -> Leaves B w z' v'
    end.
  Proof.
    intros V R S Inside Outside. pose proof (inverse_positive _ S) as S'.
    assert (Unit : forall ray, (every j below n, ray j = r j / speed) -> Primal B 0 ray 1).
    { intros ray E. apply (primal_mix (/ speed) 0 R R); intros; rewrite ?E by auto; field; linear. }
    assert (Rest : every j below n, ~ In j among -> 0 <= r j).
    { intros j J O. destruct (member_spec j B); auto. rewrite (proj1 R) by auto. linear. }
    pose proof (ratio_stops among value fall v r Inside Rest) as H.
    destruct (least_ratio among value fall) as [[t w] |].
    - destruct H as (F & E & H). do 2 (split; auto). intros z' v' -> V'. split.
      + apply (primal_mix 1 t V R); intros; rewrite ?V' by auto; ring.
      + exists (fun j => r j / speed). split; [auto |].
        apply (H _ _ (/ speed)); auto. intros. apply Qcmult_comm.
    - intros ray E. split; [auto |]. intros j J. rewrite E by auto. specialize (H j J). nonlinear.
  Qed.

  Lemma multiplier_ratio_test {C y g} among value fall :
    Dual C 1 y -> Dual C 0 g -> 0 < mu g ->
    (forall j, In j among -> (j < n)%nat /\ value j = loss y j /\ fall j = - worth g j) ->
    (every j below n, ~ In j C -> ~ In j among -> 0 <= worth g j) ->
    match least_ratio among value fall with
    | None => forall g', (every i below m, g' i = g i / mu g) -> Proves C g'
    | Some (t, e) =>
        0 < fall e /\ t = value e / fall e /\
        forall t' y', t' = mu y + t * mu g -> (every i below m, y' i = y i + t * g i) -> Enters C e t' y'
    end.
  Proof.
    intros Y G S Inside Outside. pose proof (inverse_positive _ S) as S'.
    assert (Unit : forall g', (every i below m, g' i = g i / mu g) ->
              Dual C 0 g' /\ mu g' = 1 /\ forall j, worth g' j = / mu g * worth g j).
    { intros g' E.
      assert (E' : every i below m, g' i = / mu g * g i + 0 * g i)
        by (intros; rewrite E by auto; field; linear).
      split; [apply (dual_mix _ _ G G _ _ E'); ring |].
      split; [rewrite (mu_mix _ _ _ _ _ E') | intros; rewrite (worth_mix _ _ _ _ _ _ E')];
        field; linear. }
    assert (Rest : every j below n, ~ In j among -> 0 <= worth g j).
    { intros j J O. destruct (member_spec j C); auto. rewrite G by auto. linear. }
    pose proof (ratio_stops among value fall (loss y) (worth g) Inside Rest) as H.
    destruct (least_ratio among value fall) as [[t e] |].
    - destruct H as (F & E & H). do 2 (split; auto). intros t' y' -> Y'.
      assert (E' : every i below m, y' i = 1 * y i + t * g i) by (intros; rewrite Y' by auto; ring).
      split; [apply (dual_mix _ _ Y G _ _ E'); ring |].
      split; [rewrite (mu_mix _ _ _ _ _ E'); ring |].
      exists (fun i => g i / mu g). destruct (Unit (fun i => g i / mu g)) as (U1 & U2 & U3); auto.
      do 2 (split; auto). apply (H _ _ (/ mu g)); auto using loss_moves.
    - intros g' E. destruct (Unit g' E) as (U1 & U2 & U3). do 2 (split; auto).
      intros j J. rewrite U3. specialize (H j J). clear U2. nonlinear.
  Qed.

  (* The variable that has just entered raises z0. *)
  Lemma entering_raises_z0 {C e t y r speed} :
    Enters C e t y -> Primal (e :: C) 0 r speed -> r e = 1 -> 0 < speed.
  Proof.
    intros (_ & _ & g & G & U & E & N & _) R One. pose proof (pairing_primal g R) as H.
    rewrite (dot_single e), One, U in H; [linear | auto |].
    intros j J O. destruct (member_spec j C); [right; rewrite G by auto; ring |].
    left. apply R; simpl; intuition.
  Qed.
End Chain.
