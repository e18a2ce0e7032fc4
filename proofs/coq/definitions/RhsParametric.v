(* Table 2: maximise d.v while the parameter z0 rises. *)

From Kantorovich Require Export Tableau.

Section Method.
  Context {P : problem}.

  Definition plan_at (T : tableau) (z : Qc) : list Qc :=
    listed n (fun j => entry T (Var j) Value - z * entry T (Var j) Z_0).

  Definition by_row (T : tableau) (r : label) : list Qc := listed m (fun i => entry T r (Row i)).

  (* The least z0 at which a row's variable, value - entry * z0, reaches zero. *)
  Definition first_to_vanish (T : tableau) : option (Qc * nat) :=
    least_ratio (basic T) (fun j => entry T (Var j) Value) (fun j => entry T (Var j) Z_0).

  (* The dual ratio test. *)
  Definition cheapest_replacement (T : tableau) (leaving : nat) : option (Qc * nat) :=
    least_ratio (nonbasic T)
      (fun j => entry T F_c (Var j)) (fun j => - entry T (Var leaving) (Var j)).

  Fixpoint raise_z0 (fuel : nat) (T : tableau) : outcome :=
    match fuel with O => None | S fuel =>
      match first_to_vanish T with
      | None => ends (Unbounded (listed n (fun j => - entry T (Var j) Z_0)))
      | Some (z, leaving) =>
          note (Leave leaving z (plan_at T z))
            match cheapest_replacement T leaving with
            | None => ends (Optimal (by_row (pivot T Z_0 (Var leaving)) Z_0))
            | Some (_, entering) =>
                let T := pivot T (Var entering) (Var leaving) in
                note (Enter entering (entry T F_c Z_0) (by_row T F_c)) (raise_z0 fuel T)
            end
      end
    end.
End Method.

Definition rhs_parametric : method := fun P basis fuel =>
  let T := primal_tableau [F_c] basis in
  started (State first_z0 (plan_at T first_z0) (by_row T F_c)) (raise_z0 fuel T).
