"""Prints the layers of scripts/layers.toml as a Graphviz graph, one row of folders for each."""

from layers import TABLE


def row(number: int, folders: list[str]) -> str:
    cells = "".join(f'<td bgcolor="#dbe9f6" width="140">{folder}</td>' for folder in folders)
    table = f'<table border="0" cellborder="1" cellspacing="4"><tr>{cells}</tr></table>'
    return f"layer{number} [label=<{table}>]"


def main() -> None:
    print("digraph layers { ranksep=0.2; edge [arrowsize=0.6]")
    print("node [shape=plain, fontname=Helvetica, fontsize=12]")
    for number, folders in enumerate(TABLE):
        print(row(number, folders))
    print(" -> ".join(f"layer{number}" for number in reversed(range(len(TABLE)))), "}")


if __name__ == "__main__":
    main()
