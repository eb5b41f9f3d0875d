"""Who may trade: keys, membership, sanctions, algorithms and the dead man's switch."""

from kaisho_risk.access.keys import Keys
from kaisho_risk.assembly.common import CommonParts
from kaisho_risk.liquidation.sell_out import SellOutLiquidator
from kaisho_risk.members.admission import Admission
from kaisho_risk.members.algorithms import AlgorithmIds
from kaisho_risk.members.dead_man_switch import DeadManSwitches
from kaisho_risk.members.idleness import Idleness
from kaisho_risk.members.permissions import Permissions
from kaisho_risk.members.persons import Persons
from kaisho_risk.members.register import MemberRegister
from kaisho_risk.members.resignation import Resignations
from kaisho_risk.members.sanctions import Discipline
from kaisho_risk.members.screening import Screening
from kaisho_risk.members.suspension import Suspensions
from kaisho_risk.transfers.custody import OutsideMembers


class MemberParts:
    def __init__(self, common: CommonParts, sell_out: SellOutLiquidator | None) -> None:
        core, rulebook, accounts = common.core, common.rulebook, common.accounts
        requests, notices, canceller = common.requests, common.notices, common.canceller
        rules = rulebook.membership
        self.register = register = MemberRegister(core, accounts, notices, canceller, rules) if rules else None
        keys = Keys(core, [register.check_key] if register else [])
        self.admission: Admission | None = None
        self.permissions: Permissions | None = None
        self.suspensions: Suspensions | None = None
        self.resignations: Resignations | None = None
        self.idleness: Idleness | None = None
        if register is not None:
            screening = Screening(core, register)
            self.admission = Admission(core, accounts, register, screening)
            self.permissions = Permissions(core, common.listings, requests, canceller, register)
            self.suspensions = Suspensions(core, requests, register, sell_out)
            self.resignations = Resignations(core, register, core.keep(OutsideMembers).overdue)
            Persons(core, keys, register, screening)
            if register.rules.idle_after_days:
                self.idleness = Idleness(core, register, register.rules.idle_after_days)
            if rulebook.sanctions:
                Discipline(core, accounts, requests, notices, canceller, register, rulebook.sanctions)
        self.algorithms: AlgorithmIds | None = None
        if rulebook.algorithms:
            self.algorithms = AlgorithmIds(core, accounts, requests, notices, canceller, rulebook.algorithms)
        if rulebook.dead_man_switch:
            DeadManSwitches(core, accounts, canceller, rulebook.dead_man_switch)
