(* In a planning problem the greedy basis is a basis and is optimal for d, idleness is feasible,
   and there is no ray. *)

From Kantorovich Require Export Bases.

Section Greedy.
  Context {Q : planning} (Formed : well_formed Q).
  Local Instance form : problem := common_form.

  Definition is_machine (i : nat) : bool := (products <=? i) && (i <? products + machines).
  Let choice (i : nat) : nat := snd (best methods i).

  Lemma height : m = (products + machines + resources)%nat. Proof. reflexivity. Qed.
  Lemma width : n = (methods + m)%nat. Proof. reflexivity. Qed.

  Ltac compare_all := repeat match goal with
    | |- context [?i <? ?j] => destruct (Nat.ltb_spec i j)
    | |- context [?i <=? ?j] => destruct (Nat.leb_spec i j)
    | |- context [?i =? ?j] => destruct (Nat.eqb_spec i j)
    end; try lia; try easy.

  Lemma slack_column i k : M i (methods + k) = unit_vector k i.
  Proof. simpl. unfold unit_vector. compare_all. Qed.

  Lemma machine_row i j : (j < methods)%nat -> is_machine i = true ->
    M i j = unit_vector (products + machine_of j) i.
  Proof. intros J. simpl. unfold is_machine, stacked, unit_vector. compare_all. Qed.

  Lemma owner_row j : (j < methods)%nat ->
    is_machine (products + machine_of j) = true /\ (products + machine_of j < m)%nat.
  Proof. intros J. pose proof (proj1 Formed j J). rewrite height. unfold is_machine. split; compare_all. Qed.

  Lemma best_spec k i : let (value, j) := best k i in
    0 <= value /\ (every l below k, i = (products + machine_of l)%nat -> start_value l <= value) /\
    (j = (methods + i)%nat /\ value = 0 \/
     (j < k)%nat /\ i = (products + machine_of j)%nat /\ value = start_value j).
  Proof.
    induction k as [| k IH]; cbn [best]; [split; [linear | split; [lia | auto]] |].
    destruct (best k i) as [value j], IH as (Plus & Most & Which). cbn [fst].
    destruct (Nat.eqb_spec i (products + machine_of k)), (less_spec value (start_value k)); cbn [andb];
      (split; [linear |]); (split; [| intuition lia]); intros l L E;
      (destruct (Nat.eq_dec l k) as [-> |]; [try easy | assert (start_value l <= value) by (apply Most; lia)]);
      linear.
  Qed.

  Lemma choice_cases i :
    choice i = (methods + i)%nat /\ fst (best methods i) = 0 \/
    (choice i < methods)%nat /\ i = (products + machine_of (choice i))%nat /\
    fst (best methods i) = start_value (choice i).
  Proof. unfold choice. pose proof (best_spec methods i) as H. destruct (best methods i). apply H. Qed.

  Lemma choice_range i : (i < m)%nat -> (choice i < n)%nat.
  Proof. rewrite width. destruct (choice_cases i) as [[] | []]; lia. Qed.

  Lemma in_greedy j : In j greedy_basis <-> exists i, choice i = j /\ (i < m)%nat.
  Proof. unfold greedy_basis. rewrite in_map_iff. setoid_rewrite in_range. reflexivity. Qed.

  (* The basis differs from the identity only in the machines' columns, outside the machines' rows. *)
  Lemma nearly_identity i k : is_machine i = true \/ is_machine k = false -> M i (choice k) = unit_vector k i.
  Proof.
    intros H. destruct (choice_cases k) as [[-> _] | (J & E & _)]; [apply slack_column |].
    destruct (owner_row _ J) as [Own _]. rewrite <- E in Own.
    destruct H; [rewrite machine_row, <- E; auto | congruence].
  Qed.

  Lemma down_choice (y : vector) k : (k < m)%nat ->
    (forall i, y i = 0 \/ is_machine i = true \/ is_machine k = false) -> worth y (choice k) = y k.
  Proof.
    intros K H. rewrite <- (dot_unit m k y K). apply sum_ext. intros i _. unfold column.
    destruct (H i) as [-> | ->%nearly_identity]; ring.
  Qed.

  Lemma along_choice (x : vector) i : (i < m)%nat ->
    (forall k, x k = 0 \/ is_machine i = true \/ is_machine k = false) ->
    dot m x (fun k => M i (choice k)) = x i.
  Proof.
    intros I H. rewrite <- (dot_unit m i x I). apply sum_ext. intros k _.
    destruct (H k) as [-> | ->%nearly_identity]; [ring |]. unfold unit_vector. rewrite Nat.eqb_sym. ring.
  Qed.

  Lemma greedy_is_basis : is_basis greedy_basis.
  Proof.
    split; [intros j (i & <- & I)%in_greedy; apply choice_range, I | split].
    - intros side. set (hours k := if is_machine k then side k else 0).
      set (rest k := if is_machine k then 0 else side k - dot m hours (fun l => M k (choice l))).
      set (x k := 1 * hours k + 1 * rest k).
      exists (fun j => dot m x (fun k => unit_vector (choice k) j)). split.
      + intros j _ O. apply dot_zero. intros k K. right. apply unit_other. intros ->. apply O, in_greedy. eauto.
      + intros i I. unfold row_sum. rewrite dot_comm, (dot_swap n m (fun j k => unit_vector (choice k) j)).
        rewrite (dot_ext m x x _ (fun k => M i (choice k))); auto.
        2: { intros. rewrite dot_comm. apply dot_unit, choice_range. auto. }
        rewrite (dot_mix 1 hours 1 rest), (along_choice rest); auto.
        2: { intros k. unfold rest. destruct (is_machine k); auto. }
        unfold rest. destruct (is_machine i) eqn:E; [| ring].
        rewrite along_choice by auto. unfold hours. rewrite E. ring.
    - intros cost. set (plain i := if is_machine i then 0 else cost (choice i)).
      set (rent i := if is_machine i then cost (choice i) - worth plain (choice i) else 0).
      exists (fun i => 1 * plain i + 1 * rent i). intros j (k & <- & K)%in_greedy.
      rewrite (worth_mix 1 plain 1 rent), (down_choice rent); auto.
      2: { intros i. unfold rent. destruct (is_machine i); auto. }
      unfold rent. destruct (is_machine k) eqn:E; [ring |].
      rewrite down_choice by auto. unfold plain. rewrite E. ring.
  Qed.

  Definition greedy_multipliers : vector :=
    fun i => 1 * on_products start_multiplier i + 1 * fst (best methods i).

  Lemma slack_loss i : (i < m)%nat -> loss greedy_multipliers (methods + i) = fst (best methods i).
  Proof.
    intros I. unfold loss, worth. rewrite dot_comm, (dot_ext m _ (unit_vector i) _ greedy_multipliers), dot_unit;
      auto; [| intros; apply slack_column].
    unfold greedy_multipliers. simpl d. replace (methods + i - methods)%nat with i by lia. compare_all. ring.
  Qed.

  Lemma method_loss j : (j < methods)%nat ->
    loss greedy_multipliers j = fst (best methods (products + machine_of j)) - start_value j.
  Proof.
    intros J. destruct (owner_row j J) as [Own Below]. unfold loss.
    rewrite (worth_mix 1 (on_products start_multiplier) 1 (fun i => fst (best methods i))) by auto.
    assert (Value : worth (on_products start_multiplier) j = - (1) * start_value j).
    { unfold start_value. rewrite dot_comm, <- (dot_scale (- (1)) _ products (fun p => - yield p j)) by (intros; ring).
      unfold worth, dot. rewrite height, <- Nat.add_assoc, sum_split, (sum_zero (_ + _)), Qcplus_0_r.
      - apply sum_ext. intros p Hp. unfold column, on_products. simpl. unfold stacked. compare_all. ring.
      - intros i _. unfold on_products, stacked. compare_all; ring. }
    rewrite Value. unfold worth. rewrite (dot_single (products + machine_of j)); auto; unfold column.
    - rewrite machine_row, unit_same by auto. simpl d. compare_all. ring.
    - intros i _ O. destruct (choice_cases i) as [[] | (J' & E & _)]; [auto | right].
      rewrite machine_row; auto using unit_other. rewrite E. apply owner_row, J'.
  Qed.

  Lemma greedy_is_optimal : Dual greedy_basis 1 greedy_multipliers /\ dual_feasible greedy_multipliers.
  Proof.
    split.
    - intros j _ (i & <- & I)%in_greedy.
      assert (Z : loss greedy_multipliers (choice i) = 0); [| unfold loss in Z; linear].
      destruct (choice_cases i) as [[-> Z] | (J & E & Z)]; [rewrite slack_loss; auto |].
      rewrite method_loss, <- E, Z by auto. ring.
    - intros j J. rewrite width in J. destruct (Nat.ltb_spec j methods) as [L | L].
      + rewrite method_loss by auto. pose proof (best_spec methods (products + machine_of j)) as H.
        destruct (best _ _), H as (_ & H & _). specialize (H j L eq_refl). cbn [fst]. linear.
      + replace j with (methods + (j - methods))%nat by lia. rewrite slack_loss by lia.
        pose proof (best_spec methods (j - methods)) as H. destruct (best _ _). apply H.
  Qed.

  Lemma planning_row v i : (i < m)%nat -> row_sum v i = dot methods v (M i) + v (methods + i)%nat.
  Proof.
    intros I. unfold row_sum, dot. rewrite width, sum_split, (sum_single m _ i I).
    - rewrite slack_column, unit_same. ring.
    - intros. rewrite slack_column, unit_other by auto. ring.
  Qed.

  Lemma idleness_is_feasible : exists v, feasible v 0.
  Proof.
    exists (fun j => if j <? methods then 0 else b (j - methods)%nat). split.
    - intros j J. rewrite width, height in J. destruct Formed as (_ & Hours & Limits & _).
      simpl. unfold stacked. compare_all; [apply Hours | apply Limits]; lia.
    - intros i I. rewrite planning_row, dot_zero by (auto; intros; left; compare_all).
      replace (methods + i - methods)%nat with i by lia. compare_all. ring.
  Qed.

  Lemma no_ray (r : vector) : (every j below n, 0 <= r j) -> ~ every i below m, row_sum r i + a i = 0.
  Proof.
    intros Up Rows. rewrite width in Up.
    assert (Idle : every j below methods, r j = 0).
    { intros j J. destruct (owner_row j J) as [Own Below]. set (i := (products + machine_of j)%nat) in *.
      assert (Part : r j * M i j <= dot methods r (M i)).
      { apply (term_le_sum methods (fun k => r k * M i k)); auto. intros k K. rewrite machine_row by auto.
        assert (0 <= r k) by (apply Up; lia). unfold unit_vector. destruct (_ =? _); linear. }
      rewrite machine_row, unit_same in Part by auto. specialize (Rows i Below). rewrite planning_row in Rows by auto.
      assert (a i = 0) by (simpl; unfold on_products, stacked, i; compare_all).
      assert (0 <= r j) by (apply Up; lia). assert (0 <= r (methods + i)%nat) by (apply Up; lia). linear. }
    destruct Formed as (_ & _ & _ & p & Hp & Wanted). assert (Below : (p < m)%nat) by (rewrite height; lia).
    specialize (Rows p Below). rewrite planning_row, dot_zero in Rows by auto.
    assert (a p = proportion p) by (simpl; unfold on_products, stacked; compare_all).
    assert (0 <= r (methods + p)%nat) by (apply Up; lia). linear.
  Qed.
End Greedy.
