(* Problems A, B and C in the common form, and the start that all methods share. *)

From Kantorovich Require Export RhsParametric.

(* The methods of all the machines are numbered in one sequence. *)
Class planning := {
  products : nat; machines : nat; resources : nat; methods : nat;
  machine_of : nat -> nat;
  yield : nat -> nat -> Qc;         (* of a product, in an hour of a method *)
  use : nat -> nat -> Qc;           (* of a resource, in an hour of a method *)
  proportion : vector; capacity : vector; limit : vector;
  start_multiplier : vector }.

Section Form.
  Context {Q : planning}.

  (* There is a row for each product, then each machine, then each resource. *)
  Definition stacked (of_product of_machine of_resource : vector) : vector := fun i =>
    if i <? products then of_product i
    else if i <? products + machines then of_machine (i - products)%nat
    else of_resource (i - products - machines)%nat.

  Definition on_products (v : vector) : vector := stacked v (fun _ => 0) (fun _ => 0).

  (* The variables are the methods, then the slack of each row: z, y and s. *)
  Definition common_form : problem := {|
    m := products + machines + resources;
    n := methods + (products + machines + resources);
    M := fun i j =>
      if j <? methods
      then stacked (fun p => - yield p j) (unit_vector (machine_of j)) (fun r => use r j) i
      else unit_vector (j - methods) i;
    a := on_products proportion;
    b := stacked (fun _ => 0) capacity limit;
    d := fun j => if j <? methods then 0 else on_products start_multiplier (j - methods)%nat;
    first_z0 := 0 |}.

  Definition start_value (k : nat) : Qc := dot products start_multiplier (fun p => yield p k).

  (* Among the first k methods, the row's earliest of greatest value, or its slack if none has a
     positive value. Only the row of a machine has methods. *)
  Fixpoint best (k i : nat) : Qc * nat :=
    match k with
    | O => (0, (methods + i)%nat)
    | S k =>
        let so_far := best k i in
        if (i =? products + machine_of k) && less (fst so_far) (start_value k)
        then (start_value k, k) else so_far
    end.

  Definition greedy_basis : list nat :=
    map (fun i => snd (best methods i)) (seq 0 (products + machines + resources)).
End Form.

(* Dual simplex pivots at z0 = 0: the first negative variable leaves, and the least ratio enters. *)
Fixpoint repair {P : problem} (fuel : nat) (T : tableau) : option (list nat) :=
  match fuel with O => None | S fuel =>
    match find (fun j => less (entry T (Var j) Value) 0) (seq 0 n) with
    | None => Some (basic T)
    | Some leaving =>
        match cheapest_replacement T leaving with
        | None => None
        | Some (_, entering) => repair fuel (pivot T (Var entering) (Var leaving))
        end
    end
  end.

Definition start_basis (Q : planning) (fuel : nat) : option (list nat) :=
  let P := common_form in repair fuel (primal_tableau [F_c] greedy_basis).
