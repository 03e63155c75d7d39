import { type Command, command, previewed } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { labelOf, TUNNEL_TYPES } from "../../src/games/rust/trains/trigger.ts";
import { previewOf } from "../views/preview.ts";
import { server, trigger } from "./options.ts";
import { changeView, triggerWords } from "./views.ts";

const permission = "trains.edit";
const options = option.text("The plugin's own words, such as Brake Zero 15 Hi", { max: 800 });
const position = option.text("x y z, or a player who stands there");
const degrees = option.number("Which way a spawned train faces, clockwise from north", {
  min: -360,
  max: 360,
});

const add = command({
  name: "add",
  description: "Add a trigger",
  permission,
  options: {
    ...{ options, position },
    tunnel: option
      .choice("In every tunnel of this type, with x y z from its middle", TUNNEL_TYPES)
      .optional(),
    ...{ rotation: degrees.optional(), server },
  },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView("Added", await triggerEditor.add(actor, args)),
});

const update = command({
  name: "update",
  description: "Add options to a trigger, and keep the others",
  permission,
  options: { trigger, options, server },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView("Updated", await triggerEditor.change(actor, args, { verb: "update", words: args.options })),
});

const replace = previewed({
  name: "replace",
  description: "Replace a trigger's options, cars and commands",
  permission,
  options: { trigger, options, server },
  async preview({ actor, args }, { triggerEditor }) {
    const plan = await triggerEditor.plan(actor, args, { verb: "replace", words: args.options });
    const lines = [`Now: ${triggerWords(plan.before)}`, `Then: ${triggerWords(plan.after ?? plan.before)}`];
    return { message: previewOf(`Replace trigger ${labelOf(plan.before)}?`, lines), plan };
  },
  confirm: async ({ actor, plan }, { triggerEditor }) =>
    changeView("Replaced", await triggerEditor.apply(actor, plan)),
});

const move = command({
  name: "move",
  description: "Move a trigger",
  permission,
  options: { trigger, position, server },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView("Moved", await triggerEditor.move(actor, args, args.position)),
});

const rotate = command({
  name: "rotate",
  description: "Turn a trigger that spawns a train",
  permission,
  options: { trigger, degrees, server },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView("Turned", await triggerEditor.change(actor, args, { verb: "rotate", degrees: args.degrees })),
});

const switches = (["Enabled", "Disabled"] as const).map((word) =>
  command({
    name: word === "Enabled" ? "enable" : "disable",
    description: word === "Enabled" ? "Have trains obey a trigger again" : "Have trains ignore a trigger",
    permission,
    options: { trigger, server },
    run: async ({ actor, args }, { triggerEditor }) =>
      changeView(word, await triggerEditor.change(actor, args, { verb: "update", words: word })),
  }),
);

const remove = previewed({
  name: "remove",
  description: "Remove a trigger",
  permission,
  options: { trigger, server },
  async preview({ actor, args }, { triggerEditor }) {
    const plan = await triggerEditor.plan(actor, args, { verb: "remove" });
    return {
      message: previewOf(`Remove trigger ${labelOf(plan.before)}?`, [triggerWords(plan.before)]),
      plan,
    };
  },
  confirm: async ({ actor, plan }, { triggerEditor }) =>
    changeView("Removed", await triggerEditor.apply(actor, plan)),
});

const cars = command({
  name: "cars",
  description: "Set the train that a trigger spawns",
  permission,
  options: {
    trigger,
    cars: option.text("In order, such as Workcart WagonA WagonB. Without it, none", { max: 800 }).optional(),
    server,
  },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView("Updated", await triggerEditor.change(actor, args, { verb: "cars", words: args.cars ?? "" })),
});

const addCommand = command({
  name: "add-command",
  description: "Run a console command whenever a train passes a trigger",
  permission,
  options: { trigger, command: option.text("$id stands for the train's id", { max: 500 }), server },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView(
      "Updated",
      await triggerEditor.change(actor, args, { verb: "add-command", command: args.command }),
    ),
});

const removeCommand = command({
  name: "remove-command",
  description: "Take a console command off a trigger",
  permission,
  options: {
    trigger,
    number: option.integer("Its number, from /trains show", { min: 1, max: 1000 }),
    server,
  },
  run: async ({ actor, args }, { triggerEditor }) =>
    changeView(
      "Updated",
      await triggerEditor.change(actor, args, { verb: "remove-command", number: args.number }),
    ),
});

export const editing: readonly Command[] = [
  add,
  update,
  replace,
  move,
  rotate,
  ...switches,
  remove,
  cars,
  addCommand,
  removeCommand,
];
