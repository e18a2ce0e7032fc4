(* Kantorovich's method of resolving multipliers (section 4 of the paper), on the original
   equations: no tableau and no inverse. It keeps only the set of variables in use. *)

From Kantorovich Require Export Problem Elimination.

Section Method.
  Context {P : problem}.

  (* A vector as a function of the rising parameter, z0 or mu. *)
  Record line := Line { constant : vector; slope : vector }.
  Definition point (l : line) (t : Qc) : vector := fun j => constant l j + t * slope l j.

  Definition first_to_bind (among : list nat) (l : line) : option (Qc * nat) :=
    least_ratio among (constant l) (fun j => - slope l j).

  (* M v = b - a z0, in the variables in use. *)
  Definition solve_plan (in_use : list nat) : line :=
    Line (express m n M in_use b) (express m n M in_use (fun i => - a i)).

  Definition no_loss (in_use : list nat) (sides : vector) : list equation :=
    map (fun j => Equation (column j) (sides j)) in_use.

  (* A variable in use has no loss. Once one has left, a.y = mu is the missing equation. *)
  Definition solve_multipliers (in_use : list nat) : line :=
    Line (solve m (Equation a 0 :: no_loss in_use d))
         (solve m (Equation a 1 :: no_loss in_use (fun _ => 0))).

  Definition losses (y : line) : line := Line (loss (constant y)) (worth (slope y)).

  Fixpoint resolve (fuel : nat) (in_use : list nat) : outcome :=
    match fuel with O => None | S fuel =>
      let v := solve_plan in_use in
      match first_to_bind in_use v with
      | None => ends (Unbounded (listed n (slope v)))
      | Some (z, leaving) =>
          let in_use := without leaving in_use in
          let y := solve_multipliers in_use in
          note (Leave leaving z (listed n (point v z)))
            match first_to_bind (others n in_use) (losses y) with
            | None => ends (Optimal (listed m (slope y)))
            | Some (t, entering) =>
                note (Enter entering t (listed m (point y t))) (resolve fuel (entering :: in_use))
            end
      end
    end.
End Method.

Definition kantorovich : method := fun P basis fuel =>
  let v := point (solve_plan basis) first_z0 in
  let y := solve m (no_loss basis d) in
  started (State first_z0 (listed n v) (listed m y)) (resolve fuel basis).
