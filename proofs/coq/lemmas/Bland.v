(* Bland's argument, in a form that serves both the chain and the repair of the start. *)

From Kantorovich Require Export Bases.

Lemma steady (f : nat -> Qc) len :
  (every k below len, f k = f (S k)) -> forall k l, (k <= len)%nat -> (l <= len)%nat -> f k = f l.
Proof.
  intros H. assert (Z : forall k, (k <= len)%nat -> f k = f O).
  { induction k; intros; auto. rewrite <- H by lia. apply IHk. lia. }
  intros k l K L. rewrite (Z k), (Z l); auto.
Qed.

Lemma level_if_closed (f : nat -> Qc) len :
  (every k below len, f k <= f (S k)) -> f len = f O -> every k below len, f k = f (S k).
Proof.
  intros H Closed. assert (Up : forall k l, (k <= l)%nat -> (l <= len)%nat -> f k <= f l).
  { induction 1 as [| l L IH]; intros; [linear |]. apply (Qcle_trans _ (f l)); [apply IH | apply H]; lia. }
  intros k K. pose proof (H k K). assert (f O <= f k) by (apply Up; lia).
  assert (f (S k) <= f len) by (apply Up; lia). linear.
Qed.

Lemma all_round (A : nat -> Prop) len :
  (every k below len, A k -> A (S k)) -> (A len -> A O) ->
  forall k l, (k <= len)%nat -> (l <= len)%nat -> A k -> A l.
Proof.
  intros H Closed. assert (Up : forall k l, (k <= l)%nat -> (l <= len)%nat -> A k -> A l).
  { induction 1 as [| l L IH]; intros; auto. apply H, IH; auto; lia. }
  intros k l K L AK. apply (Up O), Closed, (Up k); auto; lia.
Qed.

Fixpoint code (k : nat) (B : list nat) : nat :=
  match k with O => O | S k => (2 * code k B + if member k B then 1 else 0)%nat end.

Lemma code_small k B : (code k B < 2 ^ k)%nat.
Proof. induction k; simpl; [| destruct (member k B)]; lia. Qed.

Lemma code_tells k B C : code k B = code k C -> every j below k, (In j B <-> In j C).
Proof.
  induction k; simpl; intros E j J; [lia |].
  destruct (member_spec k B), (member_spec k C), (Nat.eq_dec j k) as [-> |]; try tauto; try lia;
    apply IHk; lia.
Qed.

(* A walk on which no basis returns is shorter than the number of sets of variables. *)
Lemma walks_end {Node} size (key : Node -> list nat) (Step : Node -> Node -> Prop)
    (Unfinished : nat -> Node -> Prop) :
  (forall s len, (0 < len)%nat -> (every k below len, Step (s k) (s (S k))) ->
     ~ every j below size, (In j (key (s len)) <-> In j (key (s O)))) ->
  (forall fuel s, Unfinished (S fuel) s -> exists s', Step s s' /\ Unfinished fuel s') ->
  forall fuel s, Unfinished fuel s -> (fuel < 2 ^ size)%nat.
Proof.
  intros NoCycle Next fuel first U.
  assert (Walk : exists s, s O = first /\ every k below fuel, Step (s k) (s (S k))).
  { revert first U. induction fuel as [| fuel IH]; intros first U; [exists (fun _ => first); split; auto; lia |].
    destruct (Next _ _ U) as (second & First & (s & <- & Rest)%IH).
    exists (fun k => match k with O => first | S k => s k end). split; auto.
    intros [| k] K; auto. apply Rest. lia. }
  destruct Walk as (s & _ & Walk). set (f k := code size (key (s k))).
  assert (Distinct : forall k l, (k < l)%nat -> (l <= fuel)%nat -> f l <> f k).
  { intros k l K L E. apply (NoCycle (fun i => s (i + k)%nat) (l - k)%nat); [lia | |].
    - intros i I. apply Walk. lia.
    - apply code_tells. replace (l - k + k)%nat with l by lia. exact E. }
  assert (Count : (length (map f (seq 0 (S fuel))) <= length (seq 0 (2 ^ size)))%nat).
  { apply NoDup_incl_length.
    - apply (NoDup_nth _ (f O)). rewrite map_length, seq_length. intros k l K L.
      rewrite !map_nth, !seq_nth by auto. simpl. intros E.
      pose proof (Distinct k l). pose proof (Distinct l k). lia.
    - intros ? (k & <- & _)%in_map_iff. apply in_range, code_small. }
  rewrite map_length, !seq_length in Count. exact Count.
Qed.

Section Cycle.
  Context {P : problem}.
  Variables (B : nat -> list nat) (len : nat) (scale speed : Qc).

  Definition fickle j := exists k l, (k <= len)%nat /\ (l <= len)%nat /\ In j (B k) /\ ~ In j (B l).

  (* w leaves as the first fickle variable that is negative in r, and e enters as the first that
     is negative in the row g. The last clause makes every such r and g have a negative product. *)
  Definition bland_step k := exists w e r g,
    B (S k) = e :: without w (B k) /\ (w < n)%nat /\ (e < n)%nat /\ In w (B k) /\ e <> w /\
    Primal (B k) scale r speed /\ r w < 0 /\ (every j below w, fickle j -> 0 <= r j) /\
    Dual (without w (B k)) 0 g /\ worth g e < 0 /\ (every j below e, fickle j -> 0 <= worth g j) /\
    scale * dot m g b < speed * mu g.

  Hypotheses (Steps : every k below len, bland_step k)
    (Closed : every j below n, (In j (B len) <-> In j (B O))).

  Lemma no_last_fickle t :
    (t < n)%nat -> (every j below n, (t < j)%nat -> ~ fickle j) -> ~ fickle t.
  Proof.
    intros T Later (k1 & k2 & K1 & K2 & In1 & Out2).
    apply Out2. revert In1. apply (all_round (fun k => In t (B k)) len); auto; [| apply Closed, T].
    intros k K InK. destruct (member_spec t (B (S k))) as [| OutK]; auto. exfalso.
    apply (all_round (fun k => ~ In t (B k)) len) with (k := S k) (l := k); auto; try lia;
      [| rewrite (Closed t T); auto].
    intros l L OutL InL.
    destruct (Steps k K) as (w & e' & r & g' & EK & _ & _ & _ & _ & R & RW & RFirst & _).
    destruct (Steps l L) as (w' & e & r' & g & EL & _ & _ & _ & Other & _ & _ & _ & G & GE & GFirst & Sign).
    assert (w = t) as ->.
    { rewrite EK in OutK. simpl in OutK. rewrite in_without in OutK. destruct (Nat.eq_dec t w); [auto | tauto]. }
    assert (e = t) as -> by (rewrite EL in InL; simpl in InL; rewrite in_without in InL; tauto).
    assert (Terms : every j below n, 0 <= r j * worth g j).
    { intros j J. destruct (member_spec j (B k)) as [I | O]; [| rewrite (proj1 R) by auto; linear].
      destruct (member_spec j (without w' (B l))) as [I' | O]; [rewrite (G j) by auto; linear |].
      assert (F : fickle j).
      { destruct (Nat.eq_dec j w') as [-> |]; [exists k, (S l) | exists k, l];
          rewrite ?EL; simpl; rewrite ?in_without in *; repeat split; try lia; tauto. }
      destruct (lt_eq_lt_dec j t) as [[Before | ->] | After]; [| clear Sign; nonlinear | destruct (Later j); auto].
      specialize (RFirst j Before F). specialize (GFirst j Before F). clear Sign RW GE. nonlinear. }
    pose proof (pairing_primal g R) as E. pose proof (sum_nonnegative n _ Terms : 0 <= dot n r (worth g)).
    linear.
  Qed.

  Lemma no_cycle : len = O.
  Proof.
    assert (None : forall gap j, (n - gap <= j < n)%nat -> ~ fickle j).
    { induction gap; intros j J; [lia |]. apply no_last_fickle; [lia |]. intros. apply IHgap. lia. }
    destruct (Nat.eq_dec len O) as [| Long]; auto.
    destruct (Steps O) as (w & e & r & g & E & W & _ & I & Other & _); [lia |].
    destruct (None n w); [lia |]. exists O, (S O). rewrite E. simpl. rewrite in_without.
    repeat split; try lia; tauto.
  Qed.
End Cycle.
