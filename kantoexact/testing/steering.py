"""Planning problems picked for their long chains and rare events, which small tied problems seldom have."""

from fractions import Fraction
from random import Random

from kantoexact.methods import kantorovich
from kantoexact.methods.start import start_basis
from kantoexact.methods.system import System
from kantoexact.model.deadline import observed_by
from kantoexact.model.planning import Machine, Method, PlanningProblem, Product, Resource
from kantoexact.testing.examination import kinds_of, step_limit

_MOST_CANDIDATES = 20
_RARE = ["enter a surplus with a start multiplier"] * 3 + ["enter an unused resource"] * 2 + ["enter idle time"]


def eventful_problem(kind: str, machines: int, products: int, seed: int) -> PlanningProblem:
    """The first of some random ones that has a rare event, which the seed names. In Problem A, only methods enter."""
    random = Random(seed)
    wanted = "nine events or more" if kind == "A" else random.choice(_RARE)
    for _ in range(_MOST_CANDIDATES):
        problem = _random_problem(kind, machines, products, random)
        try:
            system = System(problem)
            with observed_by(step_limit()):
                if wanted in kinds_of(kantorovich.run(system, start_basis(system))):
                    break
        except Exception:  # A fault in the method is for the fuzz run to report.
            break
    return problem


def _random_problem(kind: str, machines: int, products: int, random: Random) -> PlanningProblem:
    names = [f"p{j + 1}" for j in range(products)]
    resources = [f"r{r + 1}" for r in range(0 if kind == "A" else random.randint(kind == "B", 3))]
    rates = random.choice([range(1, 4), range(1, 10), range(6)])

    def method(name: str, made: list[str]) -> Method:
        return Method(name, {j: random.choice(rates) for j in made}, {r: random.randint(0, 4) for r in resources})

    fleet = [
        Machine(
            f"m{i + 1}",
            [method(f"k{k + 1}", names) for k in range(3)] if kind == "C" else [method(name, [name]) for name in names],
            random.randint(1, 3),
        )
        for i in range(machines)
    ]
    hours = sum(machine.capacity for machine in fleet)
    goods = [Product(name, random.randint(1, 4), multiplier=random.choice([1, 2, 5, 9])) for name in names]
    return PlanningProblem(goods, fleet, [Resource(r, hours * Fraction(random.randint(2, 9), 4)) for r in resources])
