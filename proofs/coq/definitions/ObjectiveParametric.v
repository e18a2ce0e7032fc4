(* Table 1: maximise d.v + mu z0 while mu rises. z0 is a variable like any other, except that it
   has no sign and so never leaves. It is the one candidate to enter at the start. *)

From Kantorovich Require Export Tableau.

Section Method.
  Context {P : problem}.

  (* For the ratio test z0 has the number n, after all the variables. *)
  Definition numbered (j : nat) : label := if j =? n then Z_0 else Var j.

  (* The least mu at which a column's loss F_c + mu F_mu reaches zero. *)
  Definition first_to_gain (T : tableau) : option (Qc * nat) :=
    least_ratio (n :: nonbasic T)
      (fun j => entry T F_c (numbered j)) (fun j => - entry T F_mu (numbered j)).

  Definition first_to_drop (T : tableau) (entering : label) : option (Qc * nat) :=
    least_ratio (basic T) (fun j => entry T (Var j) Value) (fun j => entry T (Var j) entering).

  (* How a label moves for each unit of the entering one. *)
  Definition motion (T : tableau) (entering l : label) : Qc :=
    (if same l entering then 1 else 0) - entry T l entering.

  Fixpoint raise_mu (fuel : nat) (T : tableau) : outcome :=
    match first_to_gain T with
    | None => ends (Optimal (listed m (fun i => entry T F_mu (Row i))))
    | Some (t, e) =>
        let y := listed m (fun i => entry T F_c (Row i) + t * entry T F_mu (Row i)) in
        let entering := numbered e in
        let rest :=
          match fuel with O => None | S fuel =>
            match first_to_drop T entering with
            | None =>
                ends (Unbounded
                  (listed n (fun j => motion T entering (Var j) / motion T entering Z_0)))
            | Some (_, leaving) =>
                let T := pivot T entering (Var leaving) in
                note (Leave leaving (entry T Z_0 Value) (listed n (fun j => entry T (Var j) Value)))
                  (raise_mu fuel T)
            end
          end in
        if e =? n then rest else note (Enter e t y) rest
    end.
End Method.

Definition objective_parametric : method := fun P basis fuel =>
  let T := primal_tableau [F_c; F_mu] basis in
  let v j := entry T (Var j) Value - first_z0 * entry T (Var j) Z_0 in
  let y i := entry T F_c (Row i) in
  started (State first_z0 (listed n v) (listed m y)) (raise_mu fuel T).
