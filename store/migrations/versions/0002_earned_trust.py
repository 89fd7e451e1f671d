"""Two witnesses for a punch, each person's own clock, and a deadline for every queue."""

from datetime import UTC, datetime

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for step in (_punches, _notices, _totals, _directory, _requests, _approvals, _days, _month):
        step()


def _punches() -> None:
    op.add_column("employees", sa.Column("may_punch", sa.Boolean(), nullable=True))
    for flag in ("shares_cpf", "shares_pis"):
        op.add_column("employees", _flag(flag))

    op.add_column("punches", sa.Column("sends", sa.Integer(), nullable=False, server_default="0"))
    for flag in ("acknowledged", "listed"):
        op.add_column("punches", _flag(flag))
    op.add_column(
        "punches", sa.Column("keeps_time", sa.Boolean(), nullable=False, server_default=sa.true())
    )
    for instant in ("first_sent_at", "undecided_at", "trouble_since", "turn_by"):
        op.add_column("punches", sa.Column(instant, sa.DateTime(), nullable=True))
    op.add_column("punches", sa.Column("direction", sa.String(), nullable=True))
    op.create_index("ix_punches_by_attempt", "punches", ["attempt_started_at"])
    op.execute("UPDATE punches SET sends = 1 WHERE state IN ('UNSURE', 'SENT')")
    op.execute("UPDATE punches SET acknowledged = true WHERE state = 'SENT'")

    op.create_table(
        "clocks",
        sa.Column("employee_id", sa.Integer(), nullable=False),
        sa.Column("utc_offset", sa.Integer(), nullable=False),
        sa.Column("is_seen", sa.Boolean(), nullable=False),
        sa.Column("correction", sa.Integer(), nullable=True),
        sa.Column("read_at", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["employee_id"], ["employees.id"], name=op.f("fk_clocks_employee_id")
        ),
        sa.PrimaryKeyConstraint("employee_id", name=op.f("pk_clocks")),
    )


def _notices() -> None:
    op.add_column("notices", sa.Column("failures", sa.Integer, nullable=False, server_default="0"))
    op.add_column("notices", sa.Column("yields_until", sa.DateTime))


def _totals() -> None:
    """A manager may be owed the same days of several people."""
    asked = ["first_day", "last_day", "bank_only"]
    with op.batch_alter_table(
        "totals_follow_ups", table_kwargs={"sqlite_autoincrement": True}
    ) as owed:
        owed.drop_constraint(
            op.f("uq_totals_follow_ups_slack_user_first_day_last_day_bank_only"), type_="unique"
        )
        owed.create_unique_constraint("uq_totals_owed", ["slack_user", "employee_id", *asked])


def _directory() -> None:
    op.add_column("jobs", sa.Column("failing_since", sa.DateTime(), nullable=True))
    op.add_column("employees", sa.Column("unlisted_since", sa.DateTime(), nullable=True))
    op.add_column(
        "employees",
        sa.Column(
            "has_unreadable_dismissal", sa.Boolean(), nullable=False, server_default=sa.false()
        ),
    )
    op.add_column("members", sa.Column("deactivated_at", sa.DateTime(), nullable=True))
    op.add_column("members", sa.Column("chosen_locale", sa.String(), nullable=True))
    members = sa.table("members", sa.column("standing"), sa.column("deactivated_at", sa.DateTime()))
    deactivated = members.update().where(members.c.standing == "DEACTIVATED")
    op.execute(deactivated.values(deactivated_at=datetime.now(UTC).replace(tzinfo=None)))
    op.create_table(
        "former_links",
        sa.Column("slack_user", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("slack_user", name="pk_former_links"),
    )


def _requests() -> None:
    op.add_column("card_turns", sa.Column("step", sa.Text(), nullable=True))
    op.add_column("card_turns", sa.Column("accepted_at", sa.DateTime(), nullable=True))
    op.add_column("punches", _flag("taken_off"))
    op.add_column("cards", sa.Column("punched_until", sa.DateTime(), nullable=True))
    op.add_column("requests", sa.Column("lapses_at", sa.DateTime(), nullable=True))
    op.create_table(
        "followed_links",
        sa.Column("link_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.ForeignKeyConstraint(
            ["link_id"], ["links.id"], name=op.f("fk_followed_links_link_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("link_id", name=op.f("pk_followed_links")),
    )
    has_ended = sa.text("ended_at IS NOT NULL")
    op.create_index(
        "ix_links_ended", "links", ["ended_at"], sqlite_where=has_ended, postgresql_where=has_ended
    )


def _approvals() -> None:
    op.create_table(
        "deputies",
        sa.Column("employee_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("deputy_id", sa.Integer(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        *(
            sa.ForeignKeyConstraint([it], ["employees.id"], name=op.f(f"fk_deputies_{it}"))
            for it in ("employee_id", "deputy_id")
        ),
        sa.PrimaryKeyConstraint("employee_id", name=op.f("pk_deputies")),
    )
    op.create_index(op.f("ix_deputies_deputy_id"), "deputies", ["deputy_id"])
    op.create_table(
        "bundled_requests",
        sa.Column("request_id", sa.BigInteger(), nullable=False),
        sa.Column("slack_user", sa.String(), nullable=False),
        sa.Column("is_reminder", sa.Boolean(), nullable=False),
        sa.Column("first_id", sa.BigInteger(), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.Column("is_passed_on", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["request_id"],
            ["requests.id"],
            name=op.f("fk_bundled_requests_request_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "request_id", "slack_user", "is_reminder", name=op.f("pk_bundled_requests")
        ),
    )
    op.create_index(
        "ix_bundled_requests_by_bundle",
        "bundled_requests",
        ["slack_user", "is_reminder", "opened_at"],
    )


def _days() -> None:
    op.add_column("employees", sa.Column("role", sa.String(), nullable=True))
    op.create_table(
        "calculated_days",
        sa.Column("employee_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("excused_minutes", sa.Integer(), nullable=False),
        sa.Column("load_minutes", sa.Integer(), nullable=True),
        sa.Column("calculated_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("employee_id", "day", name=op.f("pk_calculated_days")),
    )
    op.add_column("known_leaves", _flag("means_work"))
    op.add_column("reminder_plans", sa.Column("checked_instant", sa.DateTime(), nullable=True))


def _month() -> None:
    row_id = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    op.create_table(
        "closures",
        sa.Column("id", row_id, nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("unit", sa.String(), nullable=False),
        sa.Column("is_closed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_closures")),
    )
    op.create_table(
        "closing_runs",
        sa.Column("slack_user", sa.String(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("unit", sa.String(), nullable=False),
        sa.Column("found", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("slack_user", "first_day", "unit", name=op.f("pk_closing_runs")),
    )
    op.create_table(
        "statements",
        sa.Column("id", row_id, nullable=False),
        sa.Column("employee_id", sa.Integer(), nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("sender", sa.String(), nullable=False),
        sa.Column("state", sa.String(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("has_lapsed", sa.Boolean(), nullable=False),
        sa.Column("shown", sa.Text(), nullable=True),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_statements")),
        sa.UniqueConstraint(
            "employee_id",
            "first_day",
            "last_day",
            name=op.f("uq_statements_employee_id_first_day_last_day"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_statements_by_period", "statements", ["last_day", "first_day"])
    op.create_table(
        "totals_orders",
        sa.Column("name", sa.String(), nullable=False),
        sa.Column("employee_id", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("first_day", sa.Date(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        sa.Column("with_opening", sa.Boolean(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("failures", sa.Integer(), nullable=False),
        sa.Column("answer", sa.Text(), nullable=True),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("name", "employee_id", name=op.f("pk_totals_orders")),
    )
    op.create_index("ix_totals_orders_due", "totals_orders", ["name", "due_at"])

    op.add_column("quota_calls", sa.Column("slack_user", sa.String(), nullable=True))


def _flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean(), nullable=False, server_default=sa.false())
