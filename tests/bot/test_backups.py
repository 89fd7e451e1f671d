"""`backup` and `restore`, and the commands that must not make a database."""

import os
import re
import shlex
import shutil
import stat
import subprocess
from pathlib import Path

import pytest
from sqlalchemy import text

from store.core import backups, named_values
from store.core.cipher import Cipher
from store.core.engines import parse_url
from store.core.errors import BackupError, StoreUnavailableError, WrongKeyError
from store.core.files import check_writable
from tests.support.databases import KEY
from tests.support.world import ROOT


def documented(command):
    operations = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    [line] = re.findall(rf"^pontobot ({command} .*)", operations, re.MULTILINE)
    return shlex.split(line, comments=True)


async def punch_after_the_backup(world, settings):
    """Two punches wait in the backup. One reaches Secullum afterwards. Gives their owners."""
    people = world.hire("Ana Ribeiro"), world.hire("Bruno Siqueira")
    await world.start(**settings)
    await world.secullum.stop_listening()
    for person in people:
        await person.command("/ponto bater")
    await world.wait(minutes=1)
    code, _, errors = await world.cli(*documented("backup"), settings=world.settings(**settings))
    assert (code, errors) == (0, "")
    await world.secullum.listen_again()
    await world.wait(minutes=5, step=30)
    assert [len(world.punches(person)) for person in people] == [1, 1]
    return people


async def test_the_documented_commands_double_no_punch(world, database_url):
    settings = world.settings(DATABASE_URL=database_url)
    people = await punch_after_the_backup(world, {"DATABASE_URL": database_url})
    backup = world.folder / documented("backup")[1]
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600

    code, _, errors = await world.cli(*documented("restore"), settings=settings)
    assert (code, "Stop every `pontobot run`" in errors) == (1, True)
    await world.stop()
    code, output, errors = await world.cli(*documented("restore"), settings=settings, cold=True)
    assert (code, errors) == (0, "")
    assert "Start the bot" in output
    assert len(list(world.folder.glob("*before-restore*[Zp]"))) == 1

    await world.start(DATABASE_URL=database_url)
    await world.wait(minutes=45, step=120)
    assert [len(world.punches(person)) for person in people] == [1, 1]


async def test_a_backup_that_is_put_back_by_hand_doubles_no_punch_either(world):
    people = await punch_after_the_backup(world, {})
    await world.stop()
    shutil.copy(world.folder / documented("backup")[1], world.folder / "pontobot.db")
    await world.start()
    await world.wait(minutes=45, step=120)
    assert [len(world.punches(person)) for person in people] == [1, 1]


async def test_a_backup_that_cannot_be_used_changes_nothing(world):
    await world.start()
    await world.stop()
    await world.cli("backup", "good")
    good, database = (world.folder / "good").read_bytes(), world.folder / "pontobot.db"
    (world.folder / "cut").write_bytes(good[: len(good) // 2])
    (world.folder / "empty").write_bytes(b"")
    os.mkfifo(world.folder / "pipe")
    before = database.read_bytes()

    for arguments, key, cause in [
        (["restore", "cut"], {}, "Nothing was changed"),
        (["restore", "empty"], {}, "not a backup"),
        (["restore", "good"], {"PONTO_SECRET_KEY": "x" * 32}, "PONTO_SECRET_KEY"),
        (["backup", "good"], {}, "--force"),
        (["backup", "--force", "pontobot.db"], {}, "the database itself"),
        (["backup", "--force", "pipe"], {}, "needs a file"),
        (["backup", "other"], {"PONTO_SECRET_KEY": "x" * 32}, "does not open it"),
    ]:
        code, _, errors = await world.cli(*arguments, settings=world.settings(**key))
        assert (code, cause in errors) == (1, True), errors
    assert database.read_bytes() == before
    assert list(world.folder.glob("*.part*")) == []


@pytest.fixture
async def saved(db, database_url, tmp_path, monkeypatch):
    """Backs up a database that holds "old", and leaves it holding "new". Gives its restorer."""
    monkeypatch.chdir(tmp_path)
    url, backup = parse_url(database_url), tmp_path / "saved"

    async def saved(*statements):
        for statement in statements:
            await db.write(lambda tx, statement=statement: tx.execute(text(statement)))
        await db.write(lambda tx: named_values.put(tx, "age", "old"))
        backups.back_up(url, backup)
        await db.write(lambda tx: named_values.put(tx, "age", "new"))
        await db.close()
        return lambda file=backup, key=KEY, label="aside": backups.restore(
            url, file, Cipher(key), label
        )

    return saved


def age(tx):
    return named_values.get(tx, "age")


async def test_a_wrong_key_is_found_before_anything_is_replaced(saved, open_db):
    restore = await saved()
    with pytest.raises(WrongKeyError):
        restore(key="x" * 32)
    assert await (await open_db()).read(age) == "new"


async def test_a_later_releases_backup_is_refused(saved):
    restore = await saved("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(BackupError, match="later release"):
        restore()


async def test_a_restore_can_be_undone_beside_another_programs_table(saved, open_db):
    restore = await saved("CREATE TABLE payroll (id INTEGER)")
    restore(restore(), label="again")
    db = await open_db()
    assert (await db.read(age), await db.write(backups.take_mark)) == ("new", True)
    assert await db.read(lambda tx: tx.execute(text("SELECT * FROM payroll")).all()) == []


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
async def test_a_client_newer_than_the_server_restores(saved, open_db, monkeypatch):
    run = subprocess.run

    def as_version_17(command, **options):
        done = run(command, **options)
        if command[0] == "pg_restore" and "--no-owner" in command:
            script = Path(command[-2].removeprefix("--file="))
            script.write_bytes(b"\nSET transaction_timeout = 0;\n" + script.read_bytes())
        return done

    monkeypatch.setattr(subprocess, "run", as_version_17)
    (await saved())()
    assert await (await open_db()).read(age) == "old"


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
async def test_a_linked_file_is_restored_where_it_is_and_keeps_its_owner(saved, tmp_path):
    restore = await saved()
    link, real = tmp_path / "pontobot.db", tmp_path / "on-another-disk.db"
    link.symlink_to(link.rename(real))
    owner = os.geteuid() or 4242
    os.chown(real, owner, -1)
    assert restore() == Path(f"{real}.aside")
    assert (link.is_symlink(), real.stat().st_uid) == (True, owner)


def test_a_file_that_cannot_be_opened_is_named_with_the_cause(tmp_path):
    with pytest.raises(StoreUnavailableError, match="none does not exist"):
        check_writable(tmp_path / "none/pontobot.db")
    (tmp_path / "pontobot.db").mkdir()  # as Docker makes for a mount that is missing
    with pytest.raises(StoreUnavailableError, match="db is not a file that this user may write"):
        check_writable(tmp_path / "pontobot.db")


@pytest.mark.parametrize("command", ["restored", "audit", "links list", "backup copy"])
async def test_the_wrong_folder_is_named_and_gets_no_database(world, command):
    settings = world.settings(DATABASE_URL="sqlite:///pontobot.db")
    code, _, errors = await world.cli(*command.split(), settings=settings)
    assert (code, str(world.folder / "pontobot.db") in errors) == (1, True)
    assert list(world.folder.iterdir()) == []


async def test_a_new_database_is_private(db, tmp_path, database_url):
    modes = {stat.S_IMODE(file.stat().st_mode) for file in tmp_path.iterdir()}
    assert modes == ({0o600} if database_url.startswith("sqlite") else set())
