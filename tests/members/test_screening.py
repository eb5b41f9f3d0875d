"""MT-1: every way of being admitted is screened."""

from members.restarting import mtf


def test_a_first_account_screens_the_member_its_legal_name_and_its_owner():
    mtf().play("""
    - call: {SetScreening: {kind: name, value: Mal Lory}}
    - account: {id: lory-mal}
      expect: {status: rejected, rule: MT-1}
    - account: {id: x, owner: mal.lory}
      expect: {status: rejected, rule: MT-1}
    - call: {OpenAccount: {account: x, legal_name: "LORY, Mal"}}
      expect: {status: rejected, rule: MT-1}
    - call: {OpenAccount: {account: x, legal_name: Ann Other, jurisdiction: gb}}
    - call: {ListMembers: {member: x}}
      expect: {members: [{state: admitted, legal_name: Ann Other, jurisdiction: GB}]}
    """)


def test_a_jurisdiction_must_be_given_while_any_is_excluded():
    mtf().play("""
    - call: {SetScreening: {kind: jurisdiction, value: XX}}
    - call: {OpenAccount: {account: x, jurisdiction: XX}}
      expect: {status: rejected, rule: MT-1}
    - account: {id: x}
      expect: {status: rejected, rule: MT-1}
    - account: {id: a3, member: a}
    - call: {SetScreening: {kind: jurisdiction, value: XX, remove: true}}
    - account: {id: x}
    """)


def test_neither_an_update_nor_a_reinstatement_gets_round_it():
    mtf().play("""
    - call: {SetScreening: {kind: jurisdiction, value: XX}}
    - call: {UpdateMember: {member: a, jurisdiction: XX}}
      expect: {status: rejected, rule: MT-1}
    - suspend: {member: a}
    - call: {UpdateMember: {member: a, jurisdiction: XX}}
    - call: {ReinstateMember: {member: a}}
      expect: {status: rejected, rule: MT-1}
    - call: {UpdateMember: {member: a, jurisdiction: GB}}
    - call: {ReinstateMember: {member: a}}
    """)
