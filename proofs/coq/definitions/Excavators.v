(* Kantorovich's excavators: three machines, three soils. *)

From Kantorovich Require Export Planning.

(* Method 3i + j is excavator i on soil j. The variables 9, 10 and 11 are the surpluses. *)
Definition rates : list Q := [105; 56; 56;  107; 66; 83;  64; 38; 53]%Q.

Definition excavators : planning := {|
  products := 3; machines := 3; resources := 0; methods := 9;
  machine_of := fun k => (k / 3)%nat;
  yield := fun soil k => if k mod 3 =? soil then item (map Q2Qc rates) k else 0;
  use := fun _ _ => 0;
  proportion := fun _ => 1; capacity := fun _ => 1; limit := fun _ => 0;
  start_multiplier := item (map Q2Qc [1000 # 276; 1000 # 160; 1000 # 192]%Q) |}.

(* An event without its plan or multipliers. *)
Inductive headline := leave (variable : nat) (z0 : Q) | enter (variable : nat) (mu : Q).

Definition headline_of (e : event) : headline :=
  match e with Leave w z _ => leave w (this z) | Enter w t _ => enter w (this t) end.

Definition excavators_chain : list headline :=
  [leave 10 0; enter 4 (560375 # 36432); leave 11 (8976 # 149);
   enter 1 (362375 # 22908); leave 9 (15720 # 223)].
