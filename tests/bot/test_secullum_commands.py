import asyncio
import json
from datetime import date

import pytest
from typer.testing import CliRunner

from bot.cli.secullum import app
from sandbox.secullum import SecullumStandIn
from sandbox.secullum.numbers import invent_cpf, masked_cpf
from secullum import RESOURCES
from tests.bot.workbooks import Masked, xlsx


@pytest.fixture
async def standin():
    async with SecullumStandIn() as standin:
        yield standin


@pytest.fixture
def ana(standin):
    cpf = next(cpf for cpf in map(invent_cpf, range(99)) if cpf.startswith("0"))
    return standin.hire("Ana Lima", "ana@example.com", cpf=cpf)


@pytest.fixture
def run(standin, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    env = {
        "SECULLUM_USERNAME": standin.username,
        "SECULLUM_PASSWORD": standin.password,
        "SECULLUM_AUTH_URL": standin.auth_url,
        "SECULLUM_API_URL": standin.api_url,
        "SECULLUM_BANK": None,
    }

    async def run(command, file=None, *, code=0, **settings):
        if file is not None:
            (tmp_path / "file").write_bytes(file.encode() if isinstance(file, str) else file)
        result = await asyncio.to_thread(
            CliRunner().invoke, app, command, env=env | settings, catch_exceptions=False
        )
        assert result.exit_code == code, result.output
        return result

    return run


def writes(standin):
    return [call for call in standin.calls if call.method != "GET" and call.route != "Token"]


@pytest.mark.parametrize("format", ["table", "json", "csv"])
async def test_personal_data_is_shown_only_when_asked_for(run, ana, format):
    for command in ("list funcionários", f"get Funcionarios {ana.cpf}"):
        plain = (await run(f"{command} --format {format}")).stdout
        full = (await run(f"{command} --format {format} --sensitive")).stdout

        assert "Ana Lima" in plain
        for private in (ana.pis, ana.email, masked_cpf(ana.cpf), "Travessa", "SenhaEquipamento"):
            assert (private in plain, private in full) == (False, True)


async def test_a_list_takes_filters_and_fields(run, standin, ana):
    standin.add_leave(ana, date(2026, 1, 5), date(2026, 1, 6))
    standin.add_leave(ana, date(2026, 4, 1), date(2026, 4, 2), "ATESTAD")
    command = "list FuncionariosAfastamentos -f json"

    result = await run(f"{command} --where datainicio=2026-03-01 --fields inicio")

    assert json.loads(result.stdout) == [{"Inicio": "2026-04-01"}]
    assert "ATESTAD" not in (await run(command)).stdout


@pytest.mark.parametrize("format", ["json", "csv", "csv --excel"])
async def test_saving_a_list_back_changes_nothing(run, standin, ana, format):
    standin.edit(ana, department="=Vendas; Sul")
    standin.add_leave(ana, date(2026, 4, 1), date(2026, 4, 2))
    standin.add_structure("Sul", [ana], parent="Diretoria")
    for route in RESOURCES.keys() - {"Equipamentos"}:
        listed = (await run(f"list {route} --format {format} --sensitive")).stdout
        if len(listed.splitlines()) > 1:
            assert "0 to add, 0 to change" in (await run(f"save {route} file -y", listed)).stdout

    assert writes(standin) == []


async def test_save_shows_the_change_and_writes_only_with_yes(run, standin, ana):
    sheet = f"cpf;Nome;Admissão;Email;Celular\n{int(ana.cpf)};;01/02/2024;;11 5550-0000\n"
    admitted = ana.admitted

    assert (await run("save Funcionarios file", sheet)).stdout.splitlines() == [
        "Change Ana Lima",
        "  Celular: set (--sensitive shows it)",
        f"  Admissao: {admitted} -> 2024-02-01",
        "0 to add, 1 to change, 0 unchanged.",
        "Nothing was written. Add --yes to write.",
    ]
    assert writes(standin) == []

    await run("save Funcionarios file --yes")
    assert (ana.admitted, ana.name, ana.email) == (date(2024, 2, 1), "Ana Lima", "ana@example.com")
    await run("save Funcionarios file --yes", f"Cpf,Email\n{ana.cpf},null")
    assert ana.email is None


async def test_every_faulty_line_is_named_and_nothing_is_written(run, standin, ana):
    lines = [
        "Cpf;Nome;Admissao",
        f"{ana.cpf};Ana Luz",
        "1,23E+10;Bia",
        f"{ana.cpf};Ana;03/31/2026",
        f"{ana.cpf};Ana Paz",
        f"{invent_cpf(200)};Nova",
        "123;Curta",
        f"{ana.cpf};Ana;;sobra",
        f"{ana.cpf};\x1b[32mAna",
    ]

    result = await run("save Funcionarios file --yes", "\n".join(lines), code=1)

    causes = ["rounded", "day first", "as Line 2", "needs NumeroFolha", "not a CPF", "more cells"]
    causes.append("damaged character")
    for number, (cause, told) in enumerate(
        zip(causes, result.stderr.splitlines(), strict=False), 3
    ):
        assert told.startswith(f"Line {number}:")
        assert cause in told
    assert result.stderr.splitlines()[7:] == ["Nothing was written."]
    assert writes(standin) == []


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Email", "#N/A", "Email holds the spreadsheet error #N/A"),
        ("DepartamentoDescricao", "#REF!", "spreadsheet error #REF!"),
        ("DepartamentoDescricao", "-", "is only a mark"),
        ("Email", "ana arroba example", "not one e-mail"),
        ("Nome;Email", "ana@example.com;", "have the cells shifted"),
        ("Nome", "AntÃ´nia Conceição", "damaged character"),
        ("NumeroFolha", "1.200", "written as a quantity"),
        ("NumeroFolha", "1200.0", "written as a quantity"),
        ("DepartamentoDescricao", '"Vendas\nSul"', "line break"),
        ("NumeroFolha", "731", "leading zeros"),
        ("Nome;DepartamentoDescricao;FuncaoDescricao", "Vendas;Analista", "fewer cells"),
    ],
)
async def test_an_accident_in_a_cell_is_never_written(run, standin, ana, header, cells, cause):
    standin.edit(ana, payroll_number="000731")

    result = await run("save Funcionarios file -y", f"Cpf;{header}\n{ana.cpf};{cells}", code=1)

    assert result.stderr.startswith("Line 2: ")
    assert cause in result.stderr
    assert writes(standin) == []


async def test_what_has_one_reading_is_mended(run, ana):
    sheet = f"Cpf;Nome;Email;Cep\n{ana.cpf};AntÃ´nia SÃ¡;mailto:nina@example.com;4538132"

    await run("save Funcionarios file -y", sheet)

    assert (ana.name, ana.email) == ("Antônia Sá", "nina@example.com")
    assert ana.details["Cep"] == "04538132"


async def test_of_several_tabs_it_asks_which(run, ana):
    tabs = {
        "Hoje": [["Cpf", "Cep"], [ana.cpf, Masked(4538132, "00000-000", "04538-132")]],
        "2019": [["Cpf", "Nome", "Cep"], [ana.cpf, "Ana Antiga"]],
    }

    asked = await run("save Funcionarios file -y", xlsx(tabs), code=1)
    saved = await run("save Funcionarios file -y --sheet hoje")

    assert asked.stderr == "The tabs Hoje, 2019 all hold records: say which with --sheet.\n"
    assert "Skipped the tab 2019: not asked for." in saved.stderr
    assert (ana.name, ana.details["Cep"]) == ("Ana Lima", "04538-132")


async def test_the_plan_names_what_a_write_may_clear(run, ana):
    ana.details["Filtro1Id"] = 4

    result = await run("save Funcionarios file", f"Cpf;Nome\n{ana.cpf};Ana Luz")

    assert "Filtro1Id: may be cleared" in result.stdout


async def test_a_list_for_excel_has_a_bom_semicolons_and_no_formula(run, standin, ana):
    standin.edit(ana, department="=Direção", admitted=date(2024, 2, 1))

    result = await run("list Funcionarios --excel --fields DepartamentoDescricao,Admissao")

    text = "DepartamentoDescricao;Admissao\r\n'=Direção;01/02/2024\r\n"
    assert result.stdout_bytes == text.encode("utf-8-sig")


@pytest.mark.parametrize(
    ("count", "limit"), [(200_001, "200,000 records"), (1_000_001, "2,000,000 values")]
)
async def test_a_huge_json_file_is_refused(run, count, limit):
    result = await run("save Funcoes file", f"[{','.join(['{}'] * count)}]", code=1)

    assert result.stderr == f"The file is over the limit of {limit}.\n"


async def test_a_refused_record_does_not_stop_the_others(run, standin):
    records = json.dumps([{"Descricao": "x" * 51}, {"descrição": "Vigia"}])

    result = await run("save Funcoes file --yes", records, code=1)

    assert "Record 1: Secullum refused the request: " in result.stderr
    assert "Saved 1 of 2." in result.stderr
    assert standin.tables["Funcoes"].get("Vigia")


async def test_a_write_with_no_answer_stops_the_rest(run, standin):
    standin.faults.cut("Funcoes", method="POST", after_commit=True)

    result = await run("save Funcoes file --yes", "Descricao\nVigia\nGuia", code=1)

    assert "It may have been saved" in result.stderr
    assert len(writes(standin)) == 1


async def test_delete_writes_only_with_yes(run, standin, ana):
    command = f"delete Funcionarios numeropis={ana.pis}"

    assert "Would delete Ana Lima" in (await run(command)).stdout
    assert len(standin.staff) == 1
    await run(f"{command} --yes")
    assert len(standin.staff) == 0


@pytest.mark.parametrize(
    ("command", "file", "message"),
    [
        ("list Funcionario", None, "Did you mean Funcionarios?"),
        ("list Funcionarios --fields Cpf", None, "add --sensitive"),
        ("list Funcionarios --where cpf=1", None, "those of Funcionarios: pis"),
        ("get Funcoes Nenhuma", None, "no such record"),
        ("get Funcoes Duas Palavras", None, "put quotes"),
        ("delete Funcionarios '' --yes", None, "needs Cpf"),
        ("delete Equipamentos 1", None, "only be read"),
        ("save Funcoes missing.csv", None, "Cannot read missing.csv"),
        ("save Funcoes file", "Descricao\n", "no records"),
        ("save Funcoes file", "[]", "no records"),
        ("save Funcoes file", '[\n{"Descricao": }]', "Line 2 is not valid JSON"),
        ("save Funcoes file", '{"Descricao": "A", "descricao": "B"}', "two values"),
        ("save Departamentos file", "Descricao,Nfolhas\nA,1", "Did you mean Nfolha?"),
    ],
)
async def test_a_mistake_gets_one_line(run, standin, command, file, message):
    (line,) = (await run(command, file, code=1)).stderr.splitlines()

    assert message in line
    assert writes(standin) == []


@pytest.mark.parametrize(("password", "message"), [(None, "SECULLUM_PASSWORD"), ("x", "refused")])
async def test_a_bad_setting_gets_one_line(run, password, message):
    (line,) = (await run("list Funcoes", code=1, SECULLUM_PASSWORD=password)).stderr.splitlines()

    assert message in line


async def test_a_repeated_row_is_named_and_a_code_turned_into_a_date_is_a_fault(run, ana):
    row = f"{ana.cpf};77\n"

    repeated = await run("save Funcionarios file", f"Cpf;NumeroFolha\n{row}{row}")
    dated = await run("save Funcionarios file", f"Cpf;NumeroFolha\n{ana.cpf};2026-02-01", code=1)

    assert repeated.stderr == "Line 3: Skipped, as it repeats Line 2.\n"
    assert "Line 2: NumeroFolha is a code, but was turned into a date" in dated.stderr
