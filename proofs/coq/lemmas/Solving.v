(* Elimination finds a solution whenever there is one. *)

From Kantorovich Require Export Elimination Arithmetic.

Definition solves k (x : vector) (equations : list equation) :=
  forall e, In e equations -> dot k x (terms e) = total e.

Lemma eliminate_residual k pivot e x : terms pivot k <> 0 ->
  dot k x (terms (eliminate k pivot e)) - total (eliminate k pivot e) =
  dot (S k) x (terms e) - total e - terms e k / terms pivot k * (dot (S k) x (terms pivot) - total pivot).
Proof.
  intros N. unfold eliminate. rewrite !dot_S. destruct (equal_spec (terms e k) 0) as [Z | _]; simpl.
  - rewrite Z. field; auto.
  - rewrite (dot_mix_right 1 (terms e) (- (terms e k / terms pivot k)) (terms pivot)); [field; auto |].
    intros. rewrite stored_eq by auto. ring.
Qed.

Lemma solve_correct k : forall equations x,
  solves k x equations -> solves k (solve k equations) equations.
Proof.
  induction k as [| k IH]; intros equations x H e E; [exact (H e E) |].
  assert (Extended : forall (u c : vector) last,
            dot k (fun j => if j =? k then last else u j) c = dot k u c).
  { intros. apply dot_ext; auto. intros j J. destruct (Nat.eqb_spec j k); auto; lia. }
  simpl. destruct (find _ equations) as [pivot |] eqn:F.
  - apply find_some in F as [I N]. destruct (equal_spec (terms pivot k) 0) as [| N']; [easy |].
    set (rest := map _ equations).
    assert (R : solves k (solve k rest) rest).
    { apply (IH _ x). intros ? (e' & <- & E')%in_map_iff.
      pose proof (eliminate_residual k pivot e' x N') as R. rewrite (H e'), (H pivot) in R by auto.
      linear. }
    specialize (R _ (in_map _ _ _ E)).
    pose proof (eliminate_residual k pivot e (solve k rest) N') as R'. rewrite R, !dot_S in R'.
    rewrite dot_S, Extended, Nat.eqb_refl.
    match type of R' with ?l = ?r => transitivity (r + total e); [field; auto | rewrite <- R'; ring] end.
  - assert (Z : forall e, In e equations -> terms e k = 0).
    { intros e' E'. apply (find_none _ _ F) in E'. destruct (equal_spec (terms e' k) 0); easy. }
    rewrite dot_S, Extended, Z, (IH _ x); auto; [ring |].
    intros e' E'. rewrite <- H, dot_S, Z by auto. ring.
Qed.

Lemma express_correct height width A chosen side x :
  (every j below width, ~ In j chosen -> x j = 0) -> (every i below height, dot width x (A i) = side i) ->
  let v := express height width A chosen side in
  (every j below width, ~ In j chosen -> v j = 0) /\ (every i below height, dot width v (A i) = side i).
Proof.
  intros U E. unfold express. set (equations := map _ _). split.
  - intros j J O. rewrite stored_eq by auto. unfold only. destruct (member_spec j chosen); easy.
  - assert (R : solves width (solve width equations) equations).
    { apply (solve_correct _ _ x). intros ? (i & <- & I%in_range)%in_map_iff. simpl.
      rewrite <- E by auto. apply sum_ext. intros j J. rewrite stored_eq by auto. unfold only.
      destruct (member_spec j chosen); auto. rewrite U by auto. ring. }
    intros i I%in_range. specialize (R _ (in_map _ _ _ I)). simpl in R. rewrite <- R.
    apply sum_ext. intros j J. rewrite !stored_eq by auto. unfold only.
    destruct (member j chosen); ring.
Qed.
