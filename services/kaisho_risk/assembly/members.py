"""Who may trade, and discipline: membership, algorithms, the dead man's switch, sanctions, reviews and disclosure."""

from kaisho_risk.assembly.risk import Risk
from kaisho_risk.members.admission import Admission
from kaisho_risk.members.algorithms import AlgorithmIds
from kaisho_risk.members.dead_man_switch import DeadManSwitches
from kaisho_risk.members.disclosure import Disclosures
from kaisho_risk.members.history import HISTORIES, rows
from kaisho_risk.members.idleness import Idleness
from kaisho_risk.members.permissions import Permissions
from kaisho_risk.members.persons import Persons
from kaisho_risk.members.register import MemberRegister
from kaisho_risk.members.resignation import Resignations
from kaisho_risk.members.reviews import TradeReviews
from kaisho_risk.members.sanctions import Discipline
from kaisho_risk.members.screening import Screening
from kaisho_risk.members.suspension import Suspensions

__all__ = ["HISTORIES", "install", "rows"]


def install(risk: Risk) -> None:
    rulebook, register = risk.rulebook, None
    if rulebook.membership:
        register = MemberRegister(risk, rulebook.membership)
        screening = Screening(register)
        Admission(register, screening)
        Persons(register, screening)
        Permissions(register)
        Suspensions(register)
        Resignations(register)
        if rulebook.membership.idle_after_days:
            Idleness(register, rulebook.membership.idle_after_days)
        if rulebook.sanctions:
            Discipline(register, rulebook.sanctions)
    if rulebook.algorithms:
        AlgorithmIds(risk, rulebook.algorithms)
    if rulebook.dead_man_switch:
        DeadManSwitches(risk, rulebook.dead_man_switch)
    if rulebook.reviews:
        TradeReviews(risk, rulebook.reviews)
    if rulebook.disclosure:
        Disclosures(risk, rulebook.disclosure, register)
