# Compiles every file, then fails unless each theorem rests on no axiom and no admitted lemma.

SECONDS_EACH ?= 300
FLAGS := -R . Kantorovich
SOURCES := $(wildcard *.v definitions/*.v lemmas/*.v)

.PHONY: audit clean
.DELETE_ON_ERROR:

audit: $(SOURCES:.v=.vo)
	sh audit.sh Theorems.v

%.vo: %.v
	timeout $(SECONDS_EACH) coqc -q -noglob $(FLAGS) $<

.depends: $(SOURCES)
	coqdep $(FLAGS) $^ > $@

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' -o -name .depends \) -delete

include .depends
