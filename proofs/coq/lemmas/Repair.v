(* From a basis that is optimal for d, the dual simplex pivots of [repair] reach a good start,
   provided that some plan is feasible at z0 = 0. *)

From Kantorovich Require Export PrimalTableau Soundness Bland.

Lemma find_first f k : forall start w, find f (seq start k) = Some w ->
  forall j, (start <= j < w)%nat -> f j = false.
Proof.
  induction k; simpl; intros start w; [easy |]. destruct (f start) eqn:E; [intros [= <-]; lia |].
  intros H j J. destruct (Nat.eq_dec j start) as [-> |]; auto. apply (IHk _ _ H). lia.
Qed.

Section Repair.
  Context {P : problem} (has_mu : Prop).
  Hypotheses (AtZero : first_z0 = 0) (Possible : exists v, feasible v 0).

  Let y T : vector := fun i => entry T F_c (Row i).
  Let v T : vector := fun j => entry T (Var j) Value.

  Definition Priced B T := Table has_mu False B T /\ dual_feasible (y T).

  Lemma priced_plan {B T} : Priced B T -> Primal B 1 (v T) 0.
  Proof. intros [H _]. rewrite <- (table_no_row H Z_0 Value) by auto. apply (table_values H). Qed.

  Definition Mends (s s' : list nat * tableau) :=
    let (B, T) := s in let (B', T') := s' in
    Priced B T /\ Priced B' T' /\ exists w e t g,
      B' = e :: without w B /\ (w < n)%nat /\ In w B /\ e <> w /\
      v T w < 0 /\ (every j below w, 0 <= v T j) /\
      Dual (without w B) 0 g /\ dot m g b < 0 /\ Stops (loss (y T')) (worth g) e /\
      0 <= t /\ every i below m, y T' i = 1 * y T i + t * g i.

  Lemma repair_step fuel B T : Priced B T ->
    repair (S fuel) T = Some (basic T) /\ (every j below n, 0 <= v T j) \/
    exists B' T', repair (S fuel) T = repair fuel T' /\ Mends (B, T) (B', T').
  Proof.
    intros Here. pose proof Here as [H F]. pose proof (priced_plan Here) as V. cbn [repair].
    destruct (find _ _) as [w |] eqn:Found; [right | left; split; auto].
    2: { intros j J%in_range. apply (find_none _ _ Found) in J. fold (v T j) in J.
         destruct (less_spec (v T j) 0); easy. }
    pose proof (find_first _ _ _ _ Found) as First. apply find_some in Found as [Wn%in_range N].
    fold (v T w) in N. destruct (less_spec (v T w) 0) as [Negative |]; [clear N | easy].
    assert (W : In w B) by (apply (used B (v T) w (proj1 V) Wn); linear).
    destruct (table_f_c H) as (_ & Losses & _), (table_basic_row H w W) as (G & Rates & _).
    set (g := fun i => entry T (Var w) (Row i)) in *.
    assert (Gb : dot m g b < 0).
    { pose proof (pairing_primal g V) as E. rewrite (dot_picks B _ g w (proj1 V)) in E by auto. linear. }
    unfold cheapest_replacement.
    unshelve epose proof (ratio_stops (nonbasic T) (fun j => entry T F_c (Var j))
      (fun j => - entry T (Var w) (Var j)) (loss (y T)) (worth g) _ _) as Test.
    { intros j [J N]%(table_nonbasic H). rewrite Losses, Rates by auto. auto. }
    { intros j J. rewrite (table_nonbasic H). intros. destruct (member_spec j B); [| tauto].
      rewrite G by auto. unfold unit_vector. destruct (j =? w); linear. }
    destruct (least_ratio _ _ _) as [[t e] |].
    2: { destruct Possible as (x & Plus & Rows). pose proof (pairing g x 0 b Rows).
         assert (0 <= dot n x (worth g)); [| linear]. apply sum_nonnegative. intros j J.
         specialize (Plus j J). specialize (Test j J). clear - Plus Test. nonlinear. }
    destruct Test as (Rises & Ratio & Test). assert (N : entry T (Var w) (Var e) <> 0) by (clear Ratio; linear).
    set (T' := pivot T (Var e) (Var w)). exists (e :: without w B), T'. split; auto.
    assert (Moves : every i below m, y T' i = 1 * y T i + t * g i).
    { intros i _. generalize (across_other T _ _ (table_apart H) N F_c (Row i)). entries.
      rewrite !Qcplus_0_l. unfold y, T', g. intros ->; try easy. rewrite Ratio. clear Ratio. field. split; linear. }
    clear Ratio. pose proof (fun j (_ : (j < n)%nat) => loss_moves _ _ _ _ j Moves) as LossMoves.
    assert (S : Stops (loss (y T')) (worth g) e) by (apply (Test _ _ 1); auto; intros; linear).
    destruct (stops_advances t S F LossMoves) as [Forward F'].
    split; auto. split.
    { split; auto. apply (table_pivot H); auto. intros _ _ j. simpl. rewrite in_without. tauto. }
    exists w, e, t, g. do 3 (split; auto). split.
    { intros ->. apply N, (table_no_column H). simpl. tauto. }
    split; auto. split.
    { intros j J. generalize (First j (conj (Nat.le_0_l j) J)). fold (v T j).
      destruct (less_spec (v T j) 0); easy. }
    split; auto. intros j _ [J O]%in_without. rewrite G, unit_other by auto. ring.
  Qed.

  Lemma repair_is_good fuel : forall B T basis, Priced B T -> repair fuel T = Some basis -> good_start basis.
  Proof.
    induction fuel as [| fuel IH]; intros B T basis Here; [easy |].
    destruct (repair_step fuel B T Here) as [[-> Up] | (B' & T' & -> & _ & Next & _)]; [| eauto].
    intros [= <-]. pose proof (priced_plan Here) as V. destruct Here as [H F].
    pose proof (table_basic H) as Same. destruct (table_is_basis H (fun x => x)) as (Range & Columns & Rows).
    assert (Only : forall x, uses_only B x -> uses_only (basic T) x) by (intros x U j J; rewrite Same; auto).
    split; [split; [| split] | split].
    - intros j J%Same. auto.
    - intros side. destruct (Columns side) as (x & U & E). eauto.
    - intros cost. destruct (Rows cost) as (x & E). exists x. intros j J%Same. auto.
    - exists (v T). rewrite AtZero. split; [apply Only, V | apply (primal_feasible V Up)].
    - exists (y T). split; auto. intros j J%Same. apply (basic_loss (proj1 (table_f_c H))); auto.
  Qed.

  (* b.y never rises, and round a cycle it could not fall, so the multipliers would stand still. *)
  Lemma no_repair_returns s len : (0 < len)%nat -> (every k below len, Mends (s k) (s (S k))) ->
    ~ every j below n, (In j (fst (s len)) <-> In j (fst (s O))).
  Proof.
    intros Long Walk Closed. set (B k := fst (s k)). set (T k := snd (s k)).
    assert (Steps : every k below len, Mends (B k, T k) (B (S k), T (S k))).
    { intros k K. unfold B, T. rewrite <- !surjective_pairing. auto. }
    assert (All : forall k, (k <= len)%nat -> Table has_mu False (B k) (T k)).
    { intros [| k] K; [destruct (Steps O) as ([H _] & _) | destruct (Steps k) as (_ & [H _] & _)]; auto. }
    assert (D : forall k, (k <= len)%nat -> Dual (B k) 1 (y (T k))) by (intros k K; apply (table_f_c (All k K))).
    set (f k := - dot m (y (T k)) b).
    assert (Rising : every k below len,
              f k <= f (S k) /\ (f k = f (S k) -> every i below m, y (T k) i = y (T (S k)) i)).
    { intros k K. destruct (Steps k K) as (_ & _ & w & e & t & g & _ & _ & _ & _ & _ & _ & _ & Gb & _ & Plus & Moves).
      unfold f. rewrite (dot_mix _ _ _ _ _ _ b Moves). split; [nonlinear |]. intros E i I.
      rewrite (Moves i I). assert (t = 0) as -> by nonlinear. ring. }
    assert (Y : every i below m, forall k l, (k <= len)%nat -> (l <= len)%nat -> y (T k) i = y (T l) i).
    { intros i I. apply (steady (fun k => y (T k) i)). intros k K. apply (Rising k K); auto. revert k K.
      apply level_if_closed; [apply Rising |]. unfold f. f_equal. apply dot_ext; auto.
      apply (dual_unique (table_is_basis (All len (le_n _)) (fun x => x)) (D len (le_n _))).
      intros j J In. apply (D O); [lia | auto | apply Closed; auto]. }
    assert (len = O); [| lia]. apply (no_cycle B len 1 0); auto. intros k K.
    destruct (Steps k K) as (Here & _ & w & e & t & g & EB & Wn & W & Other & N & First & G & Gb & S & _).
    destruct S as (En & GE & _ & GFirst). exists w, e, (v (T k)), g.
    do 5 (split; auto). split; [apply (priced_plan Here) |]. do 4 (split; auto). split; [| linear].
    intros j J (l & _ & L & _ & I & _). destruct (less_spec (worth g j) 0); auto.
    assert (e <= j)%nat; [| lia]. apply GFirst; auto; [lia |].
    rewrite (loss_ext _ (y (T l))) by auto. apply (basic_loss (D l L)); auto. lia.
  Qed.

  Lemma repair_ends fuel B T : Priced B T -> repair fuel T = None -> (fuel < 2 ^ n)%nat.
  Proof.
    intros Here Out.
    apply (walks_end n fst Mends (fun fuel s => Priced (fst s) (snd s) /\ repair fuel (snd s) = None)
      no_repair_returns) with (s := (B, T)); auto.
    clear fuel B T Here Out. intros fuel [B T] [Here Out]. cbn [fst snd] in *.
    destruct (repair_step fuel B T Here) as [[E _] | (B' & T' & E & Next)]; [congruence |].
    exists (B', T'). split; auto. split; [apply Next | cbn [snd]; congruence].
  Qed.
End Repair.
