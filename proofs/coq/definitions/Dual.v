(* Table 3: minimise b.y - z0 a.y with no negative loss, by primal pivots on the dual problem's own
   tableau. The multipliers y have no sign, so they enter at the start and never leave. *)

From Kantorovich Require Export Tableau.

Section Method.
  Context {P : problem}.

  (* G_c = b.y, G_z0 = -a.y, and the loss y.M_j - d_j of each variable. *)
  Definition dual_set_up : tableau :=
    tableau_of (G_c :: G_z0 :: map Var (seq 0 n)) (Value :: map Row (seq 0 m))
      (fun r c =>
         match r, c with
         | G_c, Row i => - b i
         | G_z0, Row i => a i
         | Var j, Row i => - M i j | Var j, Value => - d j
         | _, _ => 0
         end).

  Definition dual_tableau (basis : list nat) : tableau :=
    exchange dual_set_up (map Row (seq 0 m)) (map Var basis).

  (* The plan is the dual problem's reduced costs. *)
  Definition reduced_costs (T : tableau) (z : Qc) : list Qc :=
    listed n (fun j => - entry T G_c (Var j) - z * entry T G_z0 (Var j)).

  Definition down_column (T : tableau) (c : label) : list Qc :=
    listed m (fun i => entry T (Row i) c).

  (* The least z0 beyond which raising a column lowers the objective. *)
  Definition first_worth_raising (T : tableau) : option (Qc * nat) :=
    least_ratio (nonbasic T) (fun j => - entry T G_c (Var j)) (fun j => entry T G_z0 (Var j)).

  Definition first_to_block (T : tableau) (rising : nat) : option (Qc * nat) :=
    least_ratio (basic T) (fun j => entry T (Var j) Value) (fun j => entry T (Var j) (Var rising)).

  Fixpoint descend (fuel : nat) (T : tableau) : outcome :=
    match fuel with O => None | S fuel =>
      match first_worth_raising T with
      | None => ends (Unbounded (listed n (fun j => - entry T G_z0 (Var j))))
      | Some (z, rising) =>
          note (Leave rising z (reduced_costs T z))
            match first_to_block T rising with
            | None => ends (Optimal (down_column (pivot T (Var rising) G_z0) G_z0))
            | Some (_, blocking) =>
                let T := pivot T (Var rising) (Var blocking) in
                note (Enter blocking (- entry T G_z0 Value) (down_column T Value)) (descend fuel T)
            end
      end
    end.
End Method.

Definition dual : method := fun P basis fuel =>
  let T := dual_tableau basis in
  started (State first_z0 (reduced_costs T first_z0) (down_column T Value)) (descend fuel T).
