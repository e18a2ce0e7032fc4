(* Gaussian elimination, for the two methods that keep no tableau. *)

From Kantorovich Require Export Numbers.

Record equation := Equation { terms : vector; total : Qc }.

Definition eliminate (k : nat) (pivot e : equation) : equation :=
  if equal (terms e k) 0 then e else
  let factor := terms e k / terms pivot k in
  Equation (stored k (fun j => terms e j - factor * terms pivot j)) (total e - factor * total pivot).

(* A solution in k unknowns, if there is one. *)
Fixpoint solve (k : nat) (equations : list equation) : vector :=
  match k with
  | O => fun _ => 0
  | S k =>
      let (x, last) :=
        match find (fun e => negb (equal (terms e k) 0)) equations with
        | None => (solve k equations, 0)
        | Some pivot =>
            let x := solve k (map (eliminate k pivot) equations) in
            (x, (total pivot - dot k x (terms pivot)) / terms pivot k)
        end in
      fun j => if j =? k then last else x j
  end.

Definition only (chosen : list nat) (v : vector) : vector :=
  fun j => if member j chosen then v j else 0.

(* The amounts of the chosen columns of A that add up to the side. *)
Definition express (height width : nat) (A : nat -> vector) (chosen : list nat) (side : vector) :=
  let equations :=
    map (fun i => Equation (stored width (only chosen (A i))) (side i)) (seq 0 height) in
  stored width (only chosen (solve width equations)).
