from support import Story


def test_the_operators_announcements_and_the_corporate_leverage_are_published():
    Story("bitflyer-cfd").play("""
    - call: {Announce: {text: The chain forks on Friday., topic: fork, start_time_ns: "2026-03-06T00:00:00Z"}}
    - call: {Announce: {text: Hello}}
    - call: {SetCorporateLeverage: {leverage: 9.5}}
    - call: {Announce: {text: " "}}
      expect: {status: rejected}
    - call: {Announce: {text: Hello, symbol: NONE}}
      expect: {status: rejected}
    - call: {Announce: {text: Hello, start_time_ns: "2026-03-06T00:00:00Z", end_time_ns: "2026-03-05T00:00:00Z"}}
      expect: {status: rejected}
    - call: {ListAnnouncements: {}}
      expect:
        announcements: [{kind: fork, text: The chain forks on Friday.}, {kind: general}, {kind: corporate_leverage}]
    """)
