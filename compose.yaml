# Put garrison.toml and .env in ./config, with http.host = "0.0.0.0". Games are reached over ssh or a panel.
services:
  garrison:
    build: .
    command: start
    init: true
    restart: unless-stopped
    stop_grace_period: 1m
    environment:
      GARRISON_CONFIG: /garrison/config/garrison.toml
    volumes:
      # A folder, because an editor that replaces a single mounted file hides the change from the container.
      - ./config:/garrison/config
      - data:/garrison/data
    ports:
      - 127.0.0.1:8787:8787
    extra_hosts:
      - host.docker.internal:host-gateway

volumes:
  data:
