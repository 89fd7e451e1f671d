import subprocess
import sys

from sandbox.process import environment_with

SHOWN_IN_ORDER = [
    "stand-ins",
    '"cheguei"',
    "Entrada às 07:58 · saída prevista 16:58",
    "Volta do intervalo às 13:05 · saída prevista 17:02",
    '"saindo"',
    "Seu dia, qua 11/03",
    "07:58:07, 12:01:30, 13:05:12, 17:09:45",
    "foi aceito",
    "foi rejeitado",
    "Suas horas",
    "Horas normais",
    "Saldo do banco de horas",
    "foi aprovado por @Marcos Tavares",
    "Equipe às",
    "Fechamento:",
    "Relatório da equipe",
    ".xlsx",
    "Horas de Ana",
    "Aguardando a sua decisão (2)",
    "13:03 → 17:05 (manual)",
    "2 pedidos aprovados",
    "Calendário da equipe",
    "Evento no Risk Manager",
    "is Blocked",
    "Seu extrato do ponto",
    "Saldo anterior",
    "O período está fechado",
    "Conferiram: 1",
    "mês a mês",
    "list of punches is always empty",
    "foi aceito",
    "calls to Incluir: 1; replies lost: 1; punches on the card: 1 (",
]


def test_the_tour_runs_from_a_wheel_in_another_folder(tmp_path, installed):
    (tmp_path / ".env").write_text("SLACK_BOT_TOKEN=not for the demo")

    tour = subprocess.run(
        [sys.executable, "-m", "bot", "demo", "--tour"],
        cwd=tmp_path,
        env=environment_with({"PYTHONPATH": str(installed), "PYTHONIOENCODING": "ascii"}),
        capture_output=True,
        encoding="utf-8",
    )

    assert (tour.returncode, tour.stderr) == (0, "")
    rest = tour.stdout
    for words in SHOWN_IN_ORDER:
        _, found, rest = rest.partition(words)
        assert found, f"{words!r} is missing from:\n{tour.stdout}"
