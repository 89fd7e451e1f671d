import json
from datetime import datetime

import openpyxl
import pytest
from validate_docbr import PIS

from bot.cli.links_sheet import read_entries
from bot.sheets import SheetError
from sandbox.secullum.numbers import invent_cpf, masked_cpf
from tests.bot.workbooks import FORMATS, Broken, Uncalculated, xlsx
from tests.support.clock import ZONE


def hire(world, name, **record):
    """Secullum has no e-mail for them, so only the sheet can link them."""
    email = f"{name.lower()}@example.com"
    return world.hire(name, email=None, slack={"email": email}, **record)


def sheet(world, *lines, encoding="utf-8"):
    path = world.folder / "links.csv"
    path.write_text("\n".join(lines), encoding=encoding)
    return path


def database_only(world):
    return {name: world.settings()[name] for name in ("DATABASE_URL", "PONTO_SECRET_KEY")}


async def imported(world, **settings):
    _, output, _ = await world.cli(
        "links", "list", "--format", "json", settings=database_only(world) | settings
    )
    return {it["slack_user"]: it["name"] for it in json.loads(output) if it["source"] == "import"}


async def test_an_untidy_sheet_links_at_once_and_a_second_run_changes_nothing(world, database_url):
    short = next(cpf for cpf in map(invent_cpf, range(900, 2000)) if cpf.startswith("0"))
    ana, bruno, carla = hire(world, "Ana", cpf=short), hire(world, "Bruno"), hire(world, "Carla")
    await world.start(DATABASE_URL=database_url)
    settings = database_only(world) | {"DATABASE_URL": database_url}
    path = sheet(
        world,
        "Relação de CPF e e-mail;;",
        "",
        "Nº do CPF/PIS;Função;E-MAIL ou ID do Slack",
        f"{int(short)};Técnica; Ana@Example.com ",
        ";;",
        f"{world.record(bruno).pis};Gerência;{bruno.id}",
        f"{masked_cpf(world.record(carla).cpf)};;carla@example.com",
        f"{world.record(carla).cpf};;{carla.id}",
        encoding="cp1252",
    )
    for flags, summary in (
        (["--dry-run"], "3 to link, 0 already linked, 0 reported."),
        ([], "3 linked, 0 already linked, 0 reported."),
        ([], "0 linked, 3 already linked, 0 reported."),
    ):
        code, output, errors = await world.cli("links", "import", path, *flags, settings=settings)
        assert (code, output.splitlines()[-1], errors) == (0, summary, "")

    linked = await imported(world, DATABASE_URL=database_url)
    assert linked == {ana.id: "Ana", bruno.id: "Bruno", carla.id: "Carla"}
    await ana.command("/ponto bater")
    await world.settle()
    assert len(world.punches(ana)) == 1


async def test_unclear_rows_are_reported_by_line_and_the_rest_applied(world):
    names = ("Ana", "Bruno", "Carla", "Davi", "Eva", "Fabio", "Gil")
    people = {name: hire(world, name) for name in names}
    cpf = {name: world.record(user).cpf for name, user in people.items()}
    world.secullum.dismiss(world.record(people["Gil"]))
    await world.start()
    path = sheet(
        world,
        "email;cpf;pis",
        f"ana@example.com;{cpf['Ana']}",
        "bruno@example.com;1,23E+10",
        f"carla@example.com;{cpf['Carla']}",
        f"davi@example.com;{cpf['Carla']}",
        f"{world.hr.id};{cpf['Eva']}",
        f"eva@example.com;{cpf['Bruno']};{world.record(people['Davi']).pis}",
        f"ninguem@example.com;{cpf['Fabio']}",
        f"gil@example.com;{cpf['Gil']}",
        "fabio@example.com;",
        f"{cpf['Fabio']};{cpf['Fabio']}",
        f"Eva <eva@example.com>, Fabio <fabio@example.com>;{cpf['Fabio']}",
    )
    code, output, errors = await world.cli("links", "import", path)

    assert (code, output) == (1, "1 linked, 0 already linked, 10 reported.\n")
    reports = dict(line.split(": ", 1) for line in errors.splitlines())
    for line, words in {
        3: "rounded by a spreadsheet",
        4: "lines 4, 5 give one employee",
        5: "lines 4, 5 give one employee",
        6: "already linked to another employee",
        7: "not of the same employee",
        8: "Slack has no active account",
        9: "no current employee",
        10: "no CPF or PIS",
        11: "neither an e-mail nor a Slack id",
        12: "several e-mails",
    }.items():
        assert words in reports[f"Line {line}"]
    assert not any(number in errors for number in cpf.values())
    assert await imported(world) == {people["Ana"].id: "Ana"}


async def test_every_tab_is_linked_reported_or_named(world):
    ana, bruno, carla, davi = (hire(world, name) for name in ("Ana", "Bruno", "Carla", "Davi"))
    cpf = {user: world.record(user).cpf for user in (ana, bruno, carla, davi)}
    header = ["Nome", "E-mail", "CPF"]
    tabs = {
        "Sul": [header, ["ANA DE SÁ", "ana@example.com", cpf[ana]], ["Vaga aberta"]],
        "Norte": [
            [*header, "PIS"],
            ["Brunno", "bruno@example.com", cpf[bruno], "não possui"],
            ["Carla", "carla@example.com", cpf[davi], 0],
            ["Ana", "ana@example.com", cpf[ana], "000.00000.00-0"],
        ],
        "Ramais": [["Nome", "E-mail"], ["Davi", "davi@example.com"]],
    }
    (path := world.folder / "links.xlsx").write_bytes(xlsx(tabs))

    code, output, errors = await world.cli("links", "import", path, "--dry-run")

    assert output.splitlines() == [
        "Skipped the tab Ramais: no column for the CPF or PIS.",
        "Read the tab Sul: 2 rows.",
        "Skipped line 3 of Sul: no e-mail, Slack id, CPF or PIS.",
        "Read the tab Norte: 3 rows.",
        f"Would link {ana.id} (Ana, ana@example.com) to Ana.",
        f"Would link {bruno.id} (Bruno, bruno@example.com) to Bruno.",
        "Norte, line 4: skipped, as it repeats an earlier row.",
        "2 to link, 0 already linked, 1 reported.",
    ]
    assert errors == "Norte, line 3: the name is not that of Davi, whose number this is.\n"
    assert code == 1


@pytest.mark.parametrize("format", ["xlsx", "xls", "ods", "xml"])
def test_a_broken_cell_is_a_fault_unless_another_does_its_job(tmp_path, format):
    rows = [
        ["E-mail", "CPF", "PIS", "Documento"],
        [Uncalculated(), Uncalculated()],
        ["ana@example.com", Broken()],
        ["ana@example.com", "123", Broken(), "12.345.678-9"],
    ]
    (path := tmp_path / "links").write_bytes(FORMATS[format]({"Sul": rows}))

    (uncalculated, broken, sound), _ = read_entries(path)

    assert uncalculated.fault.startswith("the e-mail is a formula that holds no value")
    assert broken.fault == "the CPF holds the spreadsheet error #N/A"
    assert (sound.fault, sound.numbers) == (None, [(("cpf",), "123")])


def test_nobody_is_linked_or_lost_by_the_wrong_column(tmp_path):
    (path := tmp_path / "links.csv").write_text(
        "Nome;E-mail;CPF\nAna,ana@example.com,12345678901\n"
        "Nome;E-mail do gestor;CPF\nBia;chefe@example.com;23456789012\n"
    )

    [entry], book = read_entries(path)

    assert entry.fault == "its e-mail and number are not under their headings"
    assert book.account() == [
        "Skipped lines 3-4: a table with no column for the e-mail or Slack id."
    ]


async def test_a_number_that_is_one_persons_cpf_and_anothers_pis_is_not_guessed(world):
    both = next(it for it in map(invent_cpf, range(900, 2000)) if PIS().validate(it))
    hire(world, "Ana", cpf=both)
    hire(world, "Bruno", pis=both)
    path = sheet(world, "E-mail,Documento", f"ana@example.com,{both}")
    code, _, errors = await world.cli("links", "import", path)
    assert code == 1
    assert "Line 2: several employees have this number" in errors


async def test_a_new_database_fetches_the_directory_or_says_what_to_do(world):
    ana = hire(world, "Ana")
    book = openpyxl.Workbook()
    for row in (["Pessoal"], [], ["CPF", "Slack ID"], [int(world.record(ana).cpf), ana.id]):
        book.active.append(row)
    book.save(path := world.folder / "links.xlsx")

    code, _, errors = await world.cli("links", "import", path, settings=database_only(world))
    assert code == 1
    assert "SLACK_BOT_TOKEN is not set" in errors
    assert "pontobot run" in errors

    assert (await world.cli("links", "import", path))[0] == 0
    assert await imported(world) == {ana.id: "Ana"}
    await world.start()
    await world.refresh()
    assert ana.dms == world.hr.dms == []


async def test_a_hire_newer_than_the_copy_is_fetched_linked_and_welcomed(world):
    await world.start()
    ana = hire(world, "Ana")
    path = sheet(world, "email,cpf", f"ana@example.com,{world.record(ana).cpf}")
    assert (await world.cli("links", "import", path))[0] == 0
    await world.refresh()
    assert ["Boas-vindas" in dm.text for dm in ana.dms] == [True]


async def test_a_removed_link_stays_removed_and_the_list_shows_no_number(world):
    world.clock.set(datetime.now(ZONE))  # what the command line queues is due by the real clock
    ana = world.hire("Ana")
    record = world.record(ana)
    await world.start()
    _, table, _ = await world.cli("links", "list", cold=True)
    assert ana.id in table
    assert record.cpf not in table
    assert (await world.cli("links", "remove", masked_cpf(record.cpf)))[0] == 0
    await world.refresh()
    await ana.dm("removeu o vínculo")
    assert await world.cli("links", "remove", ana.id) == (1, "", "This person is not linked.\n")


@pytest.mark.parametrize(
    ("header", "kinds"),
    [
        ("E-mail corporativo;CPF do colaborador", ("cpf",)),
        ("Slack member ID;PIS/PASEP", ("pis",)),
        ("ID do usuário no Slack;Nº PIS", ("pis",)),
        ("E-mail;CPF/CNPJ;Documento;Nome;Nome", ("cpf",)),
        ("Email Address;CPF or PIS", ("cpf", "pis")),
        ("slack_user;Nº do documento", ("cpf", "pis")),
        ("Endereço de e-mail;NumeroPis;E-mail do gestor;E-mail pessoal;País", ("pis",)),
    ],
)
def test_headings_as_hr_writes_them(tmp_path, header, kinds):
    path = tmp_path / "links.csv"
    path.write_text(f"{header}\na@example.com;123\n", encoding="utf-8")
    [entry], _ = read_entries(path)
    assert (entry.accounts, entry.numbers) == (["a@example.com"], [(kinds, "123")])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"nome;cpf\nAna;1\n", "no column for the e-mail or Slack id"),
        (b"email;cpf\n", "no rows"),
        (b"x" * 20_000_001, "over the limit of 20 MB"),
    ],
    ids=["column", "rows", "size"],
)
def test_a_file_that_cannot_be_used_names_the_cause(tmp_path, content, cause):
    path = tmp_path / "links.csv"
    path.write_bytes(content)
    with pytest.raises(SheetError, match=cause):
        read_entries(path)
