(* Rationals, vectors, and the ratio test. Qc is the standard library's rationals in lowest terms,
   so that equal numbers are equal terms. Indices count from 0. *)

From Coq Require Export List Arith Bool QArith Qcanon.
Export ListNotations.
Global Open Scope Qc_scope.

Notation "'every' j 'below' k , p" := (forall j : nat, (j < k)%nat -> p)
  (at level 200, j name, k at level 9, right associativity).

Definition less (x y : Qc) : bool := negb (Qle_bool y x).
Definition equal (x y : Qc) : bool := Qeq_bool x y.

Definition vector := nat -> Qc.

Fixpoint sum (k : nat) (f : vector) : Qc :=
  match k with O => 0 | S k => sum k f + f k end.

Definition dot (k : nat) (u v : vector) : Qc := sum k (fun j => u j * v j).
Definition unit_vector (j : nat) : vector := fun k => if k =? j then 1 else 0.

(* The first k entries as a list, and back. [stored] changes none of them: it only has each
   computed once. *)
Definition listed (k : nat) (v : vector) : list Qc := map v (seq 0 k).
Definition item (l : list Qc) : vector := fun j => nth j l 0.
Definition stored (k : nat) (v : vector) : vector := item (listed k v).

Definition member (j : nat) (l : list nat) : bool := existsb (Nat.eqb j) l.
Definition without (w : nat) (l : list nat) : list nat := filter (fun j => negb (j =? w)) l.
Definition others (k : nat) (l : list nat) : list nat :=
  filter (fun j => negb (member j l)) (seq 0 k).

(* The least value/fall among those that fall, and whose it is. A tie goes to the least index. *)
Fixpoint least_ratio (among : list nat) (value fall : vector) : option (Qc * nat) :=
  match among with
  | [] => None
  | j :: rest =>
      let best := least_ratio rest value fall in
      if less 0 (fall j) then
        let t := value j / fall j in
        match best with
        | Some (s, k) => if less s t || equal s t && (k <? j) then best else Some (t, j)
        | None => Some (t, j)
        end
      else best
  end.
