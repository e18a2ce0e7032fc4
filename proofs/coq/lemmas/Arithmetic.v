(* Linear arithmetic on Qc, by translation to Q, and facts about the definitions in Numbers.v. *)

From Coq Require Export Lia.
From Coq Require Import Lqa.
From Kantorovich Require Export Numbers.

Section Translation.
  Definition stands (x : Qc) (q : Q) := (this x == q)%Q.
  Lemma stands_atom x : stands x (this x). Proof. apply Qeq_refl. Qed.
  Lemma stands_0 : stands 0 0%Q. Proof. apply Qeq_refl. Qed.
  Lemma stands_1 : stands 1 1%Q. Proof. apply Qeq_refl. Qed.
  Lemma stands_opp {x p} : stands x p -> stands (- x) (- p)%Q.
  Proof. unfold stands. intros <-. apply Qred_correct. Qed.
  Lemma stands_add {x y p q} : stands x p -> stands y q -> stands (x + y) (p + q)%Q.
  Proof. unfold stands. intros <- <-. apply Qred_correct. Qed.
  Lemma stands_mul {x y p q} : stands x p -> stands y q -> stands (x * y) (p * q)%Q.
  Proof. unfold stands. intros <- <-. apply Qred_correct. Qed.
  Lemma stands_eq {x y p q} : stands x p -> stands y q -> (x = y <-> (p == q)%Q).
  Proof. unfold stands. intros <- <-. split; [intros ->; reflexivity | apply Qc_is_canon]. Qed.
  Lemma stands_ne {x y p q} : stands x p -> stands y q -> (x <> y <-> ~ (p == q)%Q).
  Proof. intros X Y. rewrite (stands_eq X Y). reflexivity. Qed.
  Lemma stands_le {x y p q} : stands x p -> stands y q -> (x <= y <-> (p <= q)%Q).
  Proof. unfold stands. intros <- <-. reflexivity. Qed.
  Lemma stands_lt {x y p q} : stands x p -> stands y q -> (x < y <-> (p < q)%Q).
  Proof. unfold stands. intros <- <-. reflexivity. Qed.
End Translation.

Ltac image x :=
  lazymatch x with
  | 0 => constr:(stands_0)
  | 1 => constr:(stands_1)
  | Qcmake 1%Q _ => constr:(stands_1) (* as field leaves it *)
  | - ?u => let p := image u in constr:(stands_opp p)
  | ?u + ?v => let p := image u in let q := image v in constr:(stands_add p q)
  | ?u * ?v => let p := image u in let q := image v in constr:(stands_mul p q)
  | ?u - ?v => image (u + - v)
  | ?u / ?v => image (u * / v)
  | _ => constr:(stands_atom x)
  end.

Ltac translation claim :=
  lazymatch claim with
  | @eq Qc ?x ?y => let p := image x in let q := image y in constr:(stands_eq p q)
  | ~ @eq Qc ?x ?y => let p := image x in let q := image y in constr:(stands_ne p q)
  | ?x <= ?y => let p := image x in let q := image y in constr:(stands_le p q)
  | ?x < ?y => let p := image x in let q := image y in constr:(stands_lt p q)
  end.

Ltac to_Q :=
  cbv beta in *;
  repeat match goal with
         | H : ?claim |- _ => let t := translation claim in generalize (proj1 t H); clear H
         end;
  intros;
  match goal with
  | |- ?claim => let t := translation claim in apply (proj2 t)
  | _ => exfalso
  end.

Ltac linear := intros; to_Q; lra.
Ltac nonlinear := intros; to_Q; nra.

Global Arguments Qcplus : simpl never.
Global Arguments Qcmult : simpl never.
Global Arguments Qcopp : simpl never.
Global Arguments Qcminus : simpl never.
Global Arguments Qcinv : simpl never.
Global Arguments Qcdiv : simpl never.
Global Arguments Q2Qc : simpl never.

Lemma less_spec x y : BoolSpec (x < y) (y <= x) (less x y).
Proof.
  unfold less. destruct (Qle_bool y x) eqn:E; constructor.
  - apply Qle_bool_iff, E.
  - apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
Qed.

Lemma equal_spec x y : reflect (x = y) (equal x y).
Proof.
  apply iff_reflect. unfold equal. rewrite Qeq_bool_iff.
  split; [intros ->; reflexivity | apply Qc_is_canon].
Qed.

Lemma inverse_positive x : 0 < x -> 0 < / x.
Proof. intros H. assert (x * / x = 1) by (field; linear). nonlinear. Qed.

Lemma sum_ext k f g : (every j below k, f j = g j) -> sum k f = sum k g.
Proof. induction k; intros H; simpl; [| rewrite IHk, H]; auto. Qed.

Lemma sum_zero k f : (every j below k, f j = 0) -> sum k f = 0.
Proof. induction k; intros H; simpl; [| rewrite IHk, H]; auto. Qed.

Lemma sum_nonnegative k f : (every j below k, 0 <= f j) -> 0 <= sum k f.
Proof.
  induction k; intros H; simpl; [linear |].
  assert (0 <= sum k f) by auto. assert (0 <= f k) by auto. linear.
Qed.

Lemma term_le_sum k f w : (every j below k, 0 <= f j) -> (w < k)%nat -> f w <= sum k f.
Proof.
  induction k; intros H W; [lia |]. simpl.
  assert (0 <= sum k f) by auto using sum_nonnegative. assert (0 <= f k) by auto.
  destruct (Nat.eq_dec w k) as [-> |]; [linear |].
  assert (f w <= sum k f) by (apply IHk; auto; lia). linear.
Qed.

Lemma sum_single k f w : (w < k)%nat -> (every j below k, j <> w -> f j = 0) -> sum k f = f w.
Proof.
  induction k; intros W H; [lia |]. simpl. destruct (Nat.eq_dec w k) as [-> |].
  - rewrite sum_zero; [ring |]. intros. apply H; lia.
  - rewrite IHk, (H k); auto; try lia. ring.
Qed.

Lemma sum_split k l f : sum (k + l) f = sum k f + sum l (fun j => f (k + j)%nat).
Proof.
  induction l; simpl; [rewrite Nat.add_0_r | rewrite Nat.add_succ_r; simpl; rewrite IHl]; ring.
Qed.

Lemma dot_S k u v : dot (S k) u v = dot k u v + u k * v k.
Proof. reflexivity. Qed.

Lemma dot_comm k u v : dot k u v = dot k v u.
Proof. apply sum_ext. intros. ring. Qed.

Lemma dot_ext k u u' v v' :
  (every j below k, u j = u' j) -> (every j below k, v j = v' j) -> dot k u v = dot k u' v'.
Proof. intros U V. apply sum_ext. intros. rewrite U, V; auto. Qed.

Lemma dot_zero k u v : (every j below k, u j = 0 \/ v j = 0) -> dot k u v = 0.
Proof. intros H. apply sum_zero. intros j J. destruct (H j J) as [-> | ->]; ring. Qed.

Lemma dot_mix s u t v k x w :
  (every j below k, x j = s * u j + t * v j) -> dot k x w = s * dot k u w + t * dot k v w.
Proof.
  induction k; intros H; [unfold dot; simpl; ring |]. rewrite !dot_S, IHk, H by auto. ring.
Qed.

Lemma dot_mix_right s u t v k x w :
  (every j below k, x j = s * u j + t * v j) -> dot k w x = s * dot k w u + t * dot k w v.
Proof. intros H. rewrite !(dot_comm k w). apply dot_mix, H. Qed.

Lemma dot_scale s u k x w : (every j below k, x j = s * u j) -> dot k x w = s * dot k u w.
Proof. intros H. rewrite (dot_mix s u 0 u); [ring |]. intros. rewrite H by auto. ring. Qed.

Lemma unit_same j : unit_vector j j = 1.
Proof. unfold unit_vector. rewrite Nat.eqb_refl. reflexivity. Qed.

Lemma unit_other j k : k <> j -> unit_vector j k = 0.
Proof. unfold unit_vector. destruct (Nat.eqb_spec k j); tauto. Qed.

Lemma dot_single w k u v :
  (w < k)%nat -> (every j below k, j <> w -> u j = 0 \/ v j = 0) -> dot k u v = u w * v w.
Proof.
  intros W H. apply (sum_single k (fun j => u j * v j) w W).
  intros j J N. destruct (H j J N) as [-> | ->]; ring.
Qed.

Lemma dot_unit k w v : (w < k)%nat -> dot k (unit_vector w) v = v w.
Proof. intros W. rewrite (dot_single w), unit_same by auto using unit_other. ring. Qed.

Lemma dot_swap h k (A : nat -> vector) y v :
  dot h y (fun i => dot k v (A i)) = dot k v (fun j => dot h y (fun i => A i j)).
Proof.
  induction h.
  - symmetry. apply dot_zero. auto.
  - rewrite dot_S, IHh. symmetry.
    rewrite (dot_mix_right 1 (fun j => dot h y (fun i => A i j)) (y h) (A h)); [ring |].
    intros. rewrite dot_S. ring.
Qed.

Lemma in_range j k : In j (seq 0 k) <-> (j < k)%nat.
Proof. rewrite in_seq. lia. Qed.

Lemma listed_ext k u v : (every j below k, u j = v j) -> listed k u = listed k v.
Proof. intros H. apply map_ext_in. intros j J. apply H, in_range, J. Qed.

Lemma item_listed k v : every j below k, item (listed k v) j = v j.
Proof.
  intros j J. unfold item, listed.
  rewrite (nth_indep _ 0 (v O)), map_nth, seq_nth by (rewrite ?map_length, ?seq_length; auto).
  reflexivity.
Qed.

Lemma stored_eq k v : every j below k, stored k v j = v j.
Proof. apply item_listed. Qed.

Lemma member_spec j l : reflect (In j l) (member j l).
Proof.
  apply iff_reflect. unfold member. rewrite existsb_exists. split.
  - exists j. auto using Nat.eqb_refl.
  - intros (k & K & E). apply Nat.eqb_eq in E. congruence.
Qed.

Lemma in_without j w l : In j (without w l) <-> In j l /\ j <> w.
Proof. unfold without. rewrite filter_In, negb_true_iff, Nat.eqb_neq. reflexivity. Qed.

Lemma in_others j k l : In j (others k l) <-> (j < k)%nat /\ ~ In j l.
Proof. unfold others. rewrite filter_In, in_range. destruct (member_spec j l); intuition easy. Qed.

Lemma least_ratio_spec among value fall :
  match least_ratio among value fall with
  | None => forall j, In j among -> fall j <= 0
  | Some (t, w) =>
      In w among /\ 0 < fall w /\ t = value w / fall w /\
      forall j, In j among -> 0 < fall j ->
        t <= value j / fall j /\ (t = value j / fall j -> (w <= j)%nat)
  end.
Proof.
  induction among as [| i rest IH]; simpl; [tauto |].
  destruct (least_ratio rest value fall) as [[s k] |], (less_spec 0 (fall i)) as [F | F].
  - destruct IH as (K & FK & E & IH).
    assert (Order : BoolSpec
      (s <= value i / fall i /\ (s = value i / fall i -> (k <= i)%nat))
      (value i / fall i <= s /\ (s = value i / fall i -> (i <= k)%nat))
      (less s (value i / fall i) || equal s (value i / fall i) && (k <? i))).
    { destruct (less_spec s (value i / fall i)), (equal_spec s (value i / fall i)),
        (Nat.ltb_spec k i); constructor; split; try lia; linear. }
    destruct Order as [O | [O1 O2]]; do 3 (split; [auto |]); intros j [<- | J] FJ; auto.
    + split; [linear | lia].
    + destruct (IH j J FJ) as [L T]. split; [linear |]. intros.
      transitivity k; [apply O2 | apply T]; linear.
  - destruct IH as (K & FK & E & IH). do 3 (split; [auto |]). intros j [<- | J]; auto. linear.
  - do 3 (split; [auto |]). intros j [<- | J] FJ; [split; [linear | lia] |].
    specialize (IH j J). linear.
  - intros j [<- | J]; auto.
Qed.

(* The same, in terms of what is left of each value after the step. *)
Lemma least_ratio_step among value fall :
  match least_ratio among value fall with
  | None => forall j, In j among -> fall j <= 0
  | Some (t, w) =>
      In w among /\ 0 < fall w /\ t = value w / fall w /\ value w - t * fall w = 0 /\
      forall j, In j among -> 0 < fall j ->
        0 <= value j - t * fall j /\ (value j - t * fall j = 0 -> (w <= j)%nat)
  end.
Proof.
  pose proof (least_ratio_spec among value fall) as H.
  destruct (least_ratio among value fall) as [[t w] |]; auto.
  destruct H as (W & F & E & H). do 3 (split; [auto |]). split; [subst t; field; linear |].
  intros j J FJ. destruct (H j J FJ) as [L T].
  replace (value j - t * fall j) with ((value j / fall j - t) * fall j) by (field; linear).
  clear E F. revert L T. generalize (value j / fall j). intros q L T.
  split; [| intros; apply T]; nonlinear.
Qed.
