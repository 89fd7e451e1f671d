from yarl import URL

from store.risk import risk_accounts
from tests.support.plain_client import PlainClient

PUBLIC_URL = "https://ponto.example.com/bot"


class Site:
    """The world with Risk Manager in it. The public address is led to the bot's loopback port."""

    def __init__(self, world, risk):
        self.world, self.risk = world, risk
        self.people = {}

    def hire(self, name, **record):
        user = self.world.hire(name, **record)
        self.people[user] = self.risk.add_person(name, (user.email or "").upper())
        return user

    async def start(self, public_url=PUBLIC_URL, **settings):
        self.public_url = public_url
        self.risk.oauth.redirect_uris[:] = [f"{public_url}/riskmanager/callback"]
        await self.world.start(**self.risk.settings(), PONTO_PUBLIC_URL=public_url, **settings)

    async def visit(self, url, cookies=None, method="GET"):
        assert url.startswith(self.public_url)
        local = f"http://127.0.0.1:{self.world.bot.port}{url.removeprefix(self.public_url)}"
        async with PlainClient(cookies=cookies) as browser:
            return await browser.request(method, local)

    async def link(self, user):
        message = await self.world.say(user, "/risco conectar")
        return message.button("Entrar")[1]["url"]

    async def begin(self, link):
        """Gives where the browser is sent to sign in, and its cookies."""
        answer = await self.visit(link)
        assert URL(answer.headers["Location"]).host == "127.0.0.1"
        name, _, value = answer.headers["Set-Cookie"].partition(";")[0].partition("=")
        return answer.headers["Location"], {name: value}

    async def follow(self, link, person):
        sign_in, cookies = await self.begin(link)
        return await self.visit(await self.risk.sign_in(sign_in, person), cookies)

    async def connect(self, user):
        page = await self.follow(await self.link(user), self.people[user])
        assert page.status_code == 200, page.text
        await self.world.settle()
        await user.dm("Risk Manager conectado")

    async def connected(self):
        return await self.world.bot.core.context.db.read(risk_accounts.users)

    def assign(self, user, title="Revisar acessos", **fields):
        return self.risk.add_event(title, Responsible=self.people[user], **fields)
