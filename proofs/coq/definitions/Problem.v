(* The common form, and what a method reports about its run. *)

From Kantorovich Require Export Numbers.

(* Maximise z0 subject to M v + a z0 = b and v >= 0, in m rows and n variables v. On the way, z0
   rises from first_z0, and each plan is the best at its z0 for the second objective d.v.
   As a class, the record lets us write m for "the m of the problem at hand". *)
Class problem := {
  m : nat; n : nat;
  M : nat -> nat -> Qc;
  a : vector; b : vector; d : vector;
  first_z0 : Qc }.

Section Notation.
  Context {P : problem}.

  Definition column (j : nat) : vector := fun i => M i j.
  Definition row_sum (v : vector) (i : nat) : Qc := dot n v (M i).       (* (M v)_i *)
  Definition worth (y : vector) (j : nat) : Qc := dot m y (column j).    (* y.M_j *)
  Definition loss (y : vector) (j : nat) : Qc := worth y j - d j.
  Definition mu (y : vector) : Qc := dot m y a.
End Notation.

(* A plan has an entry for each variable, and multipliers have one for each row. *)
Record state := State { z0 : Qc; plan : list Qc; multipliers : list Qc }.

Inductive event :=
  | Leave (variable : nat) (new_z0 : Qc) (new_plan : list Qc)
  | Enter (variable : nat) (new_mu : Qc) (new_multipliers : list Qc).

(* The last direction: of the multipliers for each unit of mu, or of the plan for each unit of z0. *)
Inductive ending := Optimal (direction : list Qc) | Unbounded (ray : list Qc).

Record run := Run { start : state; events : list event; finish : ending }.

(* Coq accepts only functions that end, so each loop has fuel, and spends one unit on each search
   for a leaving variable. None says that the fuel ran out. *)
Definition outcome := option (list event * ending).

Definition ends (e : ending) : outcome := Some ([], e).

Definition note (e : event) (rest : outcome) : outcome :=
  match rest with Some (later, last) => Some (e :: later, last) | None => None end.

Definition started (s : state) (rest : outcome) : option run :=
  match rest with Some (later, last) => Some (Run s later last) | None => None end.

(* A method takes a problem, a start basis and fuel. *)
Definition method := problem -> list nat -> nat -> option run.
