(* A test, by computation, that a given basis of a given problem is a good start. *)

From Kantorovich Require Export Resolving.

Section Check.
  Context {P : problem} (basis : list nat).

  Definition all_below (k : nat) (test : nat -> bool) : bool := forallb test (seq 0 k).

  Definition has_plan (side : vector) (also : vector -> bool) : bool :=
    let v := express m n M basis side in
    all_below m (fun i => equal (row_sum v i) (side i)) && also v.

  Definition has_multipliers (cost : vector) (also : vector -> bool) : bool :=
    let y := solve m (no_loss basis cost) in
    forallb (fun j => equal (worth y j) (cost j)) basis && also y.

  Definition is_good_start : bool :=
    forallb (fun j => j <? n) basis &&
    all_below m (fun i => has_plan (unit_vector i) (fun _ => true)) &&
    forallb (fun j => has_multipliers (unit_vector j) (fun _ => true)) basis &&
    has_plan (fun i => b i - a i * first_z0) (fun v => all_below n (fun j => negb (less (v j) 0))) &&
    has_multipliers d (fun y => all_below n (fun j => negb (less (loss y j) 0))).
End Check.
