(* Plans and multipliers of a basis: their linear combinations, uniqueness, and exchange. *)

From Kantorovich Require Export Statements Arithmetic.

Section Bases.
  Context {P : problem}.

  (* With k = 1 these are plans and multipliers, and with k = 0 their directions. *)
  Definition Primal (B : list nat) (k : Qc) (v : vector) (z : Qc) :=
    uses_only B v /\ every i below m, row_sum v i + a i * z = k * b i.
  Definition Dual (B : list nat) (k : Qc) (y : vector) :=
    every j below n, In j B -> worth y j = k * d j.

  (* Together with z0, C is a basis. *)
  Definition is_short_basis (C : list nat) :=
    (forall j, In j C -> (j < n)%nat) /\
    (forall side : vector,
       exists v z, uses_only C v /\ every i below m, row_sum v i + a i * z = side i) /\
    (forall (cost : vector) t, exists y, mu y = t /\ forall j, In j C -> worth y j = cost j).

  Lemma row_sum_mix s u t v x i :
    (every j below n, x j = s * u j + t * v j) -> row_sum x i = s * row_sum u i + t * row_sum v i.
  Proof. apply dot_mix. Qed.
  Lemma worth_mix s u t v x j :
    (every i below m, x i = s * u i + t * v i) -> worth x j = s * worth u j + t * worth v j.
  Proof. apply dot_mix. Qed.
  Lemma mu_mix s u t v x :
    (every i below m, x i = s * u i + t * v i) -> mu x = s * mu u + t * mu v.
  Proof. apply dot_mix. Qed.
  Lemma row_sum_ext u v i : (every j below n, u j = v j) -> row_sum u i = row_sum v i.
  Proof. intros. apply dot_ext; auto. Qed.
  Lemma worth_ext u v j : (every i below m, u i = v i) -> worth u j = worth v j.
  Proof. intros. apply dot_ext; auto. Qed.
  Lemma loss_ext u v j : (every i below m, u i = v i) -> loss u j = loss v j.
  Proof. intros. unfold loss. rewrite (worth_ext u v); auto. Qed.
  Lemma mu_ext u v : (every i below m, u i = v i) -> mu u = mu v.
  Proof. intros. apply dot_ext; auto. Qed.

  Lemma pairing y v z side :
    (every i below m, row_sum v i + a i * z = side i) ->
    dot n v (worth y) + z * mu y = dot m y side.
  Proof.
    intros H. rewrite (dot_mix_right 1 (row_sum v) z a m side).
    - unfold row_sum. rewrite dot_swap. unfold mu, worth, column. ring.
    - intros. rewrite <- H by auto. ring.
  Qed.

  Lemma pairing_primal {B k v z} y : Primal B k v z -> dot n v (worth y) + z * mu y = k * dot m y b.
  Proof.
    intros [_ H]. rewrite (pairing y v z _ H), !(dot_comm m y). apply dot_scale. auto.
  Qed.

  Lemma primal_mix s t {B k1 v1 z1 k2 v2 z2} (X : Primal B k1 v1 z1) (Y : Primal B k2 v2 z2) k v z :
    (every j below n, v j = s * v1 j + t * v2 j) -> z = s * z1 + t * z2 -> k = s * k1 + t * k2 ->
    Primal B k v z.
  Proof.
    destruct X as [U1 E1], Y as [U2 E2]. intros V -> ->. split.
    - intros j J N. rewrite V, U1, U2 by auto. ring.
    - intros i I. rewrite (row_sum_mix _ _ _ _ _ _ V).
      transitivity (s * (row_sum v1 i + a i * z1) + t * (row_sum v2 i + a i * z2)); [ring |].
      rewrite E1, E2 by auto. ring.
  Qed.

  Lemma dual_mix s t {B k1 y1 k2 y2} (X : Dual B k1 y1) (Y : Dual B k2 y2) k y :
    (every i below m, y i = s * y1 i + t * y2 i) -> k = s * k1 + t * k2 -> Dual B k y.
  Proof. intros V -> j J I. rewrite (worth_mix _ _ _ _ _ _ V), X, Y by auto. ring. Qed.

  Lemma primal_ext {B k v z} v' : Primal B k v z -> (every j below n, v' j = v j) -> Primal B k v' z.
  Proof. intros X V. apply (primal_mix 1 0 X X); intros; rewrite ?V by auto; ring. Qed.

  Lemma dual_ext {B k y} y' : Dual B k y -> (every i below m, y' i = y i) -> Dual B k y'.
  Proof. intros X V. apply (dual_mix 1 0 X X); intros; rewrite ?V by auto; ring. Qed.

  Lemma primal_wider {B k v z} B' : Primal B k v z -> incl B B' -> Primal B' k v z.
  Proof. intros [U E] I. split; auto. intros j J N. apply U; auto. Qed.

  Lemma dual_narrower {B k y} B' : Dual B k y -> incl B' B -> Dual B' k y.
  Proof. intros D I j J N. apply D; auto. Qed.

  Lemma without_incl w B : incl (without w B) B.
  Proof. intros j. rewrite in_without. tauto. Qed.

  Lemma uses_without B v w : uses_only B v -> v w = 0 -> uses_only (without w B) v.
  Proof.
    intros U W j J N. destruct (Nat.eq_dec j w) as [-> |]; auto.
    apply U; auto. rewrite in_without in N. tauto.
  Qed.

  Lemma used B v j : uses_only B v -> (j < n)%nat -> v j <> 0 -> In j B.
  Proof. intros U J N. destruct (member_spec j B); auto. destruct N. auto. Qed.

  Lemma orthogonal B v y : uses_only B v -> Dual B 0 y -> dot n v (worth y) = 0.
  Proof.
    intros U D. apply dot_zero. intros j J.
    destruct (member_spec j B); [right; rewrite D by auto; ring | auto].
  Qed.

  Lemma dot_picks B v y w :
    uses_only B v -> (w < n)%nat -> (forall j, In j B -> worth y j = unit_vector w j) ->
    dot n v (worth y) = v w.
  Proof.
    intros U W Y. rewrite <- (dot_unit n w v W). apply sum_ext. intros j J.
    destruct (member_spec j B); [rewrite Y | rewrite U]; auto; ring.
  Qed.

  Lemma primal_unique {B k v v' z} :
    is_basis B -> Primal B k v z -> Primal B k v' z -> every j below n, v j = v' j.
  Proof.
    intros (_ & _ & Rows) X Y j J. destruct (Rows (unit_vector j)) as [y H].
    pose proof (pairing_primal y X) as E1. pose proof (pairing_primal y Y) as E2.
    rewrite (dot_picks B v y j (proj1 X)) in E1 by auto.
    rewrite (dot_picks B v' y j (proj1 Y)) in E2 by auto. linear.
  Qed.

  Lemma multiplier_from C k y v z i :
    Dual C k y -> uses_only C v -> (i < m)%nat ->
    (every r below m, row_sum v r + a r * z = unit_vector i r) -> y i = k * dot n v d + z * mu y.
  Proof.
    intros D U I E. rewrite <- (dot_unit m i y I), dot_comm, <- (pairing y v z _ E). f_equal.
    rewrite !(dot_comm n v), <- (dot_scale k d n (fun j => k * d j)) by auto.
    apply sum_ext. intros j J. destruct (member_spec j C); [rewrite D | rewrite U]; auto; ring.
  Qed.

  Lemma dual_unique {B k y y'} :
    is_basis B -> Dual B k y -> Dual B k y' -> every i below m, y i = y' i.
  Proof.
    intros (_ & Columns & _) X Y i I. destruct (Columns (unit_vector i)) as (v & U & E).
    assert (E' : every r below m, row_sum v r + a r * 0 = unit_vector i r)
      by (intros; rewrite E by auto; ring).
    rewrite (multiplier_from B k y v 0 i), (multiplier_from B k y' v 0 i); auto.
  Qed.

  Lemma short_dual_unique {C k y y'} :
    is_short_basis C -> Dual C k y -> Dual C k y' -> mu y = mu y' -> every i below m, y i = y' i.
  Proof.
    intros (_ & Columns & _) X Y Mu i I. destruct (Columns (unit_vector i)) as (v & z & U & E).
    rewrite (multiplier_from C k y v z i), (multiplier_from C k y' v z i), Mu; auto.
  Qed.

  Lemma basis_after_leaving B r w :
    is_basis B -> Primal B 0 r 1 -> (w < n)%nat -> r w <> 0 -> is_short_basis (without w B).
  Proof.
    intros (Range & Columns & Rows) R W N. split; [| split].
    - intros j J. apply Range, (without_incl w), J.
    - intros side. destruct (Columns side) as (v & U & E), R as [UR ER].
      exists (fun j => 1 * v j + - (v w / r w) * r j), (- (v w / r w)). split.
      + apply uses_without; [| field; auto]. intros j J O. rewrite (U j), (UR j) by auto. ring.
      + intros i I. erewrite row_sum_mix by (intros; reflexivity). rewrite E by auto.
        replace (row_sum r i) with (- a i) by (specialize (ER i I); linear). ring.
    - intros cost t. destruct (Rows cost) as [y Y], (Rows (unit_vector w)) as [g G].
      pose proof (pairing_primal g R) as E. rewrite (dot_picks B r g w) in E by (auto; apply R).
      assert (mu g <> 0) by (intro; apply N; linear).
      exists (fun i => 1 * y i + (t - mu y) / mu g * g i). split.
      + erewrite mu_mix by (intros; reflexivity). field; auto.
      + intros j [J O]%in_without. erewrite worth_mix by (intros; reflexivity).
        rewrite Y, G, unit_other by auto. ring.
  Qed.

  Lemma basis_after_entering C g e :
    is_short_basis C -> Dual C 0 g -> (e < n)%nat -> worth g e <> 0 -> is_basis (e :: C).
  Proof.
    intros (Range & Columns & Rows) G E N. split; [| split].
    - intros j [<- | J]; auto.
    - intros side. destruct (Columns side) as (v & z & U & V), (Columns (column e)) as (r & s & UR & R).
      pose proof (pairing g r s _ R) as H. rewrite (orthogonal C) in H by auto. fold (worth g e) in H.
      assert (s <> 0) by (intros ->; apply N; linear).
      exists (fun j => 1 * v j + z / s * (1 * unit_vector e j + - (1) * r j)). split.
      + intros j J O. simpl in O. rewrite U, UR, unit_other by intuition. ring.
      + intros i I.
        rewrite (row_sum_mix 1 v (z / s) (fun j => 1 * unit_vector e j + - (1) * r j)) by auto.
        rewrite (row_sum_mix 1 (unit_vector e) (- (1)) r (fun j => _ + _)) by auto.
        unfold row_sum at 2. rewrite dot_unit, <- V by auto.
        change (M i e) with (column e i). rewrite <- R by auto. field; auto.
    - intros cost. destruct (Rows cost 0) as (y & _ & Y).
      exists (fun i => 1 * y i + (cost e - worth y e) / worth g e * g i).
      intros j J. erewrite worth_mix by (intros; reflexivity). destruct J as [<- | J].
      + field; auto.
      + rewrite (Y j), (G j) by auto. ring.
  Qed.

  (* It is enough to have the columns and the rows of the inverse. *)
  Lemma basis_from_units B :
    (forall j, In j B -> (j < n)%nat) ->
    (every i below m, exists v, uses_only B v /\ every r below m, row_sum v r = unit_vector i r) ->
    (forall j, In j B -> exists y, forall k, In k B -> worth y k = unit_vector j k) ->
    is_basis B.
  Proof.
    intros Range Columns Rows. split; [auto | split].
    - intros side.
      assert (H : forall k, (k <= m)%nat ->
                exists v, uses_only B v /\ every i below k, row_sum v i = side i).
      { induction k as [| k IH]; intros K.
        - exists (fun _ => 0). split; [intros j; auto | lia].
        - destruct IH as (v & U & V); [lia |]. destruct (Columns k K) as (r & UR & R).
          exists (fun j => 1 * v j + (side k - row_sum v k) * r j). split.
          + intros j J O. rewrite U, UR by auto. ring.
          + intros i I. erewrite row_sum_mix by (intros; reflexivity). rewrite R by lia.
            destruct (Nat.eq_dec i k) as [-> |];
              [rewrite unit_same | rewrite unit_other, (V i) by lia]; ring. }
      apply H. lia.
    - intros cost.
      assert (H : forall L, incl L B -> exists y, forall j, In j L -> worth y j = cost j).
      { induction L as [| k L IH]; intros I; [exists cost; easy |].
        apply incl_cons_inv in I as [K I]. destruct (IH I) as [y Y], (Rows k K) as [g G].
        exists (fun i => 1 * y i + (cost k - worth y k) * g i).
        intros j J. erewrite worth_mix by (intros; reflexivity).
        destruct (Nat.eq_dec j k) as [-> |]; [rewrite G, unit_same by auto; ring |].
        destruct J as [| J]; [congruence |]. rewrite G, unit_other, (Y j) by auto. ring. }
      apply H, incl_refl.
  Qed.
End Bases.
