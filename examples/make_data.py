"""Make the two example files: invented messages in an invented company of six teams.

Each team talks mostly to its lead. Halfway through, a third of one team moves to another.
"""

import random
from collections import Counter
from pathlib import Path

TEAMS = ("build", "data", "design", "infra", "sales", "support")
TEAM_SIZE = 10
N_MESSAGES = 4000
DAYS = 56


def messages(rng: random.Random) -> list[tuple[str, str, int]]:
    team_of = {f"{team}-{i}": team for team in TEAMS for i in range(TEAM_SIZE)}
    people = list(team_of)
    times = sorted(rng.randrange(DAYS * 86400) for _ in range(N_MESSAGES))
    result = []
    for number, time in enumerate(times):
        if number == N_MESSAGES // 2:
            team_of |= {f"data-{i}": "infra" for i in (7, 8, 9)}
        sender = rng.choice(people)
        others = [person for person in people if person != sender]
        draw = rng.random()
        if draw > 0.04:
            others = [person for person in others if team_of[person] == team_of[sender]]
        lead = f"{team_of[sender]}-0"
        result.append((sender, lead if draw > 0.5 and sender != lead else rng.choice(others), time))
    return result


def main() -> None:
    folder = Path(__file__).parent
    stream = messages(random.Random(1))
    lines = [f"{sender} {receiver} {time}\n" for sender, receiver, time in stream]
    header = "# Invented by make_data.py: sender, receiver, time in seconds\n"
    (folder / "messages.txt").write_text(header + "".join(lines))
    week = Counter(tuple(sorted(row[:2])) for row in stream if row[2] < 7 * 86400)
    lines = [f"{u} {v} {count}\n" for (u, v), count in sorted(week.items())]
    header = "# Invented by make_data.py: two accounts, and their messages in the first week\n"
    (folder / "teams.txt").write_text(header + "".join(lines))


if __name__ == "__main__":
    main()
