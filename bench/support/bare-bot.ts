// The baseline: discord.js, one socket to each server, and a /status that sends serverinfo and shows the answer.
import { once } from "node:events";
import { Client, Events, GatewayIntentBits } from "discord.js";
import { WebSocket } from "ws";

const [api, token, password, ...ports] = process.argv.slice(2);
const sockets = new Map(
  ports.map((port, index) => [`s${index}`, new WebSocket(`ws://127.0.0.1:${port}/${password}`)]),
);
await Promise.all(Array.from(sockets.values(), (socket) => once(socket, "open")));

const client = new Client({ intents: [GatewayIntentBits.Guilds], rest: { api } });
client.on(Events.InteractionCreate, async (interaction) => {
  const socket =
    interaction.isChatInputCommand() && sockets.get(interaction.options.getString("server", true));
  if (!socket) return;
  socket.send(JSON.stringify({ Identifier: 1001, Message: "serverinfo" }));
  const info = JSON.parse(JSON.parse(String((await once(socket, "message"))[0])).Message);
  const embed = { title: info.Hostname, description: `Online\nPlayers: ${info.Players}/${info.MaxPlayers}` };
  await interaction.reply({ embeds: [embed], allowedMentions: { parse: [] } });
});
client.once(Events.ClientReady, () => console.log("ready"));
await client.login(token);
