/* Smallholding: hectares of each crop */
max: 165 rye + 210 beans + 120 oats;

/* limits */
land: rye + beans + oats <= 60;
cash: 110 rye + 230 beans + 70 oats <= 9000;
rotation: beans <= 2 oats;   // keep the soil healthy
spread: -10 <= rye - oats <= 15;
rye >= 5;
