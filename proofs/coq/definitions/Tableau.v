(* The paper's tableau. Each row says: its label + sum of entry * column's label = its Value.
   Nothing here makes a choice that shows in a run. *)

From Kantorovich Require Export Problem.

(* In Tables 1 and 2, [Var j] is a variable, and [Row i] is an artificial slack of row i. It never
   returns once it has left, and its column holds the row's multiplier. In Table 3, [Var j] is the
   variable's loss and [Row i] is the multiplier itself. The last four are objective rows. *)
Inductive label := Var (j : nat) | Row (i : nat) | Z_0 | Value | F_c | F_mu | G_c | G_z0.

Definition same (k l : label) : bool :=
  match k, l with
  | Var i, Var j | Row i, Row j => i =? j
  | Z_0, Z_0 | Value, Value | F_c, F_c | F_mu, F_mu | G_c, G_c | G_z0, G_z0 => true
  | _, _ => false
  end.

Record tableau := { rows : list label; columns : list label; cells : list (list Qc) }.

Fixpoint look_up {A} (l : label) (labels : list label) (values : list A) (absent : A) : A :=
  match labels, values with
  | k :: labels, v :: values => if same l k then v else look_up l labels values absent
  | _, _ => absent
  end.

(* It is 0 unless r is a row and c a column. *)
Definition entry (T : tableau) (r c : label) : Qc :=
  look_up c (columns T) (look_up r (rows T) (cells T) []) 0.

Definition tableau_of (rs cs : list label) (f : label -> label -> Qc) : tableau :=
  {| rows := rs; columns := cs; cells := map (fun r => map (f r) cs) rs |}.

Definition variables_in (labels : list label) : list nat :=
  flat_map (fun l => match l with Var j => [j] | _ => [] end) labels.
Definition basic (T : tableau) := variables_in (rows T).
Definition nonbasic (T : tableau) := variables_in (columns T).

Definition replaced (old new : label) (labels : list label) : list label :=
  new :: filter (fun l => negb (same l old)) labels.

Definition pivot (T : tableau) (entering leaving : label) : tableau :=
  let p := entry T leaving entering in
  tableau_of (replaced leaving entering (rows T)) (replaced entering leaving (columns T))
    (fun r c =>
       if same r entering then (if same c leaving then 1 else entry T leaving c) / p
       else if same c leaving then - entry T r entering / p
       else entry T r c - entry T r entering * entry T leaving c / p).

(* Bring in all of one set of labels for the other, to reach a basis that is given. *)
Fixpoint exchange (T : tableau) (coming going : list label) : tableau :=
  match coming with
  | [] => T
  | e :: coming =>
      match find (fun l => negb (equal (entry T l e) 0)) going with
      | Some l => exchange (pivot T e l) coming going
      | None => exchange T coming going
      end
  end.

(* M v + a z0 = b, under objective rows taken from F_c = d.v and F_mu = z0, at a given basis. *)
Definition primal_set_up {P : problem} (objectives : list label) : tableau :=
  tableau_of (objectives ++ map Row (seq 0 m)) (Value :: Z_0 :: map Var (seq 0 n))
    (fun r c =>
       match r, c with
       | Row i, Value => b i | Row i, Z_0 => a i | Row i, Var j => M i j
       | F_c, Var j => - d j
       | F_mu, Z_0 => - (1)
       | _, _ => 0
       end).

Definition primal_tableau {P : problem} (objectives : list label) (basis : list nat) : tableau :=
  exchange (primal_set_up objectives) (map Var basis) (map Row (seq 0 m)).
