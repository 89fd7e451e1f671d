"""The usual bot: Bolt's threads and defaults. It acks first, as Bolt's guide says to."""

import os

import httpx
from slack_bolt import Ack, App, Respond
from slack_bolt.adapter.socket_mode import SocketModeHandler
from slack_sdk import WebClient

from benchmarks.baselines.account import cpf_by_slack_user, log_in


def main() -> None:
    cpfs = cpf_by_slack_user()
    secullum = httpx.Client(base_url=os.environ["SECULLUM_API_URL"], headers=log_in())
    app = App(client=WebClient(os.environ["SLACK_BOT_TOKEN"], os.environ["SLACK_API_URL"]))

    @app.command("/ponto")
    def punch(ack: Ack, command: dict[str, str], respond: Respond) -> None:
        ack()
        answer = secullum.post("InclusaoPonto/Incluir", json={"Cpf": cpfs[command["user_id"]]})
        respond("Ponto registrado." if answer.is_success else "Não deu certo.")

    SocketModeHandler(app, os.environ["SLACK_APP_TOKEN"]).start()  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    main()
