(* The revised simplex method with the objective z0, under the shadow-vertex rule. z0 is the
   variable numbered n. It starts outside the basis at its first value, and has no bound. *)

From Kantorovich Require Export Problem Elimination.

Section Method.
  Context {P : problem}.

  Definition matrix (i j : nat) : Qc := if j =? n then a i else M i j.
  Definition objective : vector := unit_vector n.
  Definition second_objective : vector := fun j => if j =? n then 0 else d j.

  Definition prices (basis : list nat) (cost : vector) : vector :=
    solve m (map (fun j => Equation (fun i => matrix i j) (cost j)) basis).

  Definition reduced (cost y : vector) (j : nat) : Qc := cost j - dot m y (fun i => matrix i j).

  (* Of the variables that raise z0, the one that gives up least of d.v for each unit gained. *)
  Definition shadow_vertex (basis : list nat) (first second : vector) : option (Qc * nat) :=
    least_ratio (others (S n) basis)
      (fun j => - reduced second_objective second j) (reduced objective first).

  Fixpoint improve (fuel : nat) (basis : list nat) (x : vector) : outcome :=
    let first := prices basis objective in
    let second := prices basis second_objective in
    match shadow_vertex basis first second with
    | None => ends (Optimal (listed m first))
    | Some (t, entering) =>
        let rest :=
          match fuel with O => None | S fuel =>
            let fall := express m (S n) matrix basis (fun i => matrix i entering) in
            let edge j := unit_vector entering j - fall j in
            match least_ratio (without n basis) x fall with
            | None => ends (Unbounded (listed n (fun j => edge j / edge n)))
            | Some (step, leaving) =>
                let x := stored (S n) (fun j => x j + step * edge j) in
                note (Leave leaving (x n) (listed n x))
                  (improve fuel (entering :: without leaving basis) x)
            end
          end in
        if entering =? n then rest
        else note (Enter entering t (listed m (fun i => second i + t * first i))) rest
    end.
End Method.

Definition simplex : method := fun P basis fuel =>
  let v := express m n M basis (fun i => b i - a i * first_z0) in
  let x j := if j =? n then first_z0 else v j in
  started (State first_z0 (listed n v) (listed m (prices basis second_objective)))
    (improve fuel basis x).
