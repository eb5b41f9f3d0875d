"""Replays backups with every sentence in the services changed. Prints how many pieces of text were."""

import ast
import re
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

# Two words running, or the end of a sentence. A stored name has at most two words, and no capital or full stop.
SENTENCE = re.compile(r"[A-Za-z]+ [a-z]+ [a-z]|^ [a-z]{2,} |^[A-Z][a-z]+ |[a-z]{2}\.$")
REWORDED = re.compile(r"/kaisho_(risk|matching|funding|settlement|marketdata|surveillance)/|/sessions.py|/orders.py")
changes = 0


class Rewording(ast.NodeTransformer):
    def visit_Call(self, node):
        return node if ast.unparse(node.func) == "stored" else self.generic_visit(node)

    def visit_Constant(self, node):
        global changes
        if isinstance(node.value, str) and SENTENCE.search(node.value):
            changes += 1
            node.value = f"{node.value} (reworded)"
        return node


def get_code(self, name, real=SourceFileLoader.get_code):
    if not REWORDED.search(self.path) or "kaisho" not in self.path:
        return real(self, name)
    return compile(Rewording().visit(ast.parse(Path(self.path).read_text("utf-8"))), self.path, "exec")


if __name__ == "__main__":
    SourceFileLoader.get_code = get_code
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from kaisho.routes import routes
    from support import stored_logs

    routes()
    for backup in sys.argv[1:]:
        stored_logs.replay(*stored_logs.read(backup))
    print(changes)
