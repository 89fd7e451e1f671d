"""What HR hears of the directory: copies that keep failing, odd records, admins who left."""

from handlers.kit.answers import Message, say
from handlers.kit.courier import Courier
from handlers.kit.text import Text, Translator, join, mention
from ponto.people.copies import Cause, CopiesFailing, has_recovered
from ponto.people.hr import AdminLeft
from ponto.people.odd_records import Oddity, OddRecords


def register(courier: Courier) -> None:
    courier.renders(CopiesFailing, _copies_failing)
    courier.vetoes.append(has_recovered)
    courier.renders(OddRecords, _odd_records)
    courier.renders(AdminLeft, _admin_left)


def _copies_failing(t: Translator, notice: CopiesFailing) -> Message:
    lines = [t("• {what} (`{name}`)", what=_subject(t, name), name=name) for name in notice.causes]
    advice = {_advice(t, name, cause).plain: (name, cause) for name, cause in notice.causes.items()}
    return say(
        t(":warning: I have been unable to bring this up to date for a while:"),
        *lines,
        *(_advice(t, name, cause) for name, cause in advice.values()),
        t("I keep trying, and go by what I last read."),
    )


def _subject(t: Translator, name: str) -> Text:
    subjects = {
        "users.list": t("Slack's users"),
        "Funcionarios": t("The employees, with hires and dismissals"),
        "Justificativas": t("The types of leave and justification"),
        "Empresas": t("The companies, whose states set the holidays"),
        "Estruturas/Responsaveis": t("The managers of Secullum's structures"),
        "FuncionariosAfastamentos": t("Leaves entered in Secullum"),
        "Horarios": t("The work schedules"),
        "Batidas": t("The time cards, without which there are no reminders or team reports"),
        "Calcular": t("The official totals, in place of which people get estimates"),
        "Pendencias": t("Secullum's table of changes"),
        "purge": t("The deletion of old data"),
    }
    return subjects.get(name) or t("One of my routines")


def _advice(t: Translator, name: str, cause: Cause) -> Text:
    if name == "Pendencias" and cause in (Cause.MISSING_ROUTE, Cause.ACCESS, Cause.REFUSED):
        return t("Ask Secullum to enable the `Pendencias` table, or turn `PONTO_CHANGE_FEED` off.")
    return {
        Cause.CREDENTIALS: t(
            "Secullum refuses my login: check `SECULLUM_USERNAME` and `SECULLUM_PASSWORD`."
        ),
        Cause.BANK: t("My account no longer leads to our bank: check `SECULLUM_BANK`."),
        Cause.ACCESS: t(
            "Secullum denies me access. There, check *Manutenção > Integração com Sistemas*, "
            "and the LGPD authorisation of my account."
        ),
        Cause.MISSING_ROUTE: t(
            "Secullum says that the route does not exist: check `SECULLUM_API_URL`, "
            "and ask the reseller whether the plan has it."
        ),
        Cause.REFUSED: t("Secullum refuses the query. Give its support the route's name."),
        Cause.EMPTY: t(
            "The list comes empty. Check in Secullum that my account may see the employees."
        ),
        Cause.UNAVAILABLE: t(
            "Secullum gives no usable answer. If it goes on, give its support the route's name."
        ),
        Cause.SLACK: t(
            "Slack does not give me the list. Check that the app has the scopes `users:read` "
            "and `users:read.email`."
        ),
        Cause.OURS: t("The fault is on my side. Whoever runs the bot will find it in the log."),
    }[cause]


def _odd_records(t: Translator, notice: OddRecords) -> Message:
    problem, remedy = {
        Oddity.MISSING: (
            t(":warning: Secullum no longer lists the record of:"),
            t(
                "Their punches may be refused. If the record is made again with the same CPF, "
                "I follow it. If they have left, unlink them in `/ponto hr`."
            ),
        ),
        Oddity.UNREADABLE_DISMISSAL: (
            t(":warning: I cannot read the date of dismissal in Secullum's record of:"),
            t("They cannot punch in Slack until that date is corrected or cleared."),
        ),
        Oddity.SHARED_NUMBER: (
            t(":warning: Another record in Secullum has the same CPF or PIS as that of:"),
            t(
                "Their punches may go to the wrong card. Correct the number, "
                "or give a date of dismissal to the record that is not in use."
            ),
        ),
        Oddity.OTHER_PERSON: (
            t(":warning: A record in Secullum now has another name and CPF, so I unlinked:"),
            t("If it is still the same person, link them again in `/ponto hr`."),
        ),
    }[notice.oddity]
    unnamed = notice.count - len(notice.users)
    return say(
        problem,
        join(", ", map(mention, notice.users)),
        t("Others in the same case: {count}.", count=unnamed) if unnamed else None,
        remedy,
    )


def _admin_left(t: Translator, notice: AdminLeft) -> Message:
    person = mention(notice.slack_user)
    message = say(
        t("{person} no longer has HR's rights here.", person=person),
        t("Secullum shows their dismissal.")
        if notice.is_dismissed
        else t("Their Slack account was deactivated."),
        t("Take them out of `PONTO_ADMINS`, and add whoever takes their place."),
    )
    # The summary shows on lock screens, so it does not name who was dismissed.
    return Message(t("A change in who has HR's rights"), message.blocks)
