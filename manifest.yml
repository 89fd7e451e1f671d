display_information:
  name: Ponto
  description: Bata o ponto, veja suas horas e peça férias no Secullum Ponto Web.
  background_color: '#0b5c4a'
features:
  app_home:
    home_tab_enabled: true
    messages_tab_enabled: true
    messages_tab_read_only_enabled: false
  bot_user:
    display_name: ponto
    always_online: true
  shortcuts:
  - name: Registrar ponto
    type: global
    callback_id: punch
    description: Registra seu ponto agora
  slash_commands:
  - command: /ponto
    description: Bata o ponto e veja suas horas
    usage_hint: cheguei | horas | corrigir | férias | ajuda
    should_escape: true
  - command: /risco
    description: Seus eventos do Módulo Risk Manager
    usage_hint: conectar | eventos | ajuda
    should_escape: false
oauth_config:
  scopes:
    bot:
    - chat:write
    - commands
    - files:write
    - im:history
    - im:write
    - users:read
    - users:read.email
settings:
  event_subscriptions:
    bot_events:
    - app_home_opened
    - message.im
    - team_join
    - user_change
  interactivity:
    is_enabled: true
  socket_mode_enabled: true
  org_deploy_enabled: false
  token_rotation_enabled: false
