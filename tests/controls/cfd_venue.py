from members.restarting import Restarting

CFD = "BTC-CFD/JPY"


def cfd(**changes):
    """At 10:00 in Tokyo, a is long 2 and b short 2, at 10,000,000."""
    story = Restarting("bitflyer-cfd", CFD, start="2026-03-02T10:00:00+09:00", **changes)
    story.play("""
    - price: {asset: BTC, value: 10000000}
    - account: {id: a, deposit: {JPY: 100000000}}
    - account: {id: b, deposit: {JPY: 100000000}}
    - account: {id: m, deposit: {JPY: 100000000}}
    - order: {id: b0, account: b, side: sell, qty: 2, price: 10000000}
    - order: {id: a0, account: a, side: buy, qty: 2, price: 10000000}
    """)
    return story
