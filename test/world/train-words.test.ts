import { describe, expect, test } from "vitest";
import { edited } from "../../src/games/rust/trains/edits.ts";
import { type Throttle, type Train, trace } from "../../src/games/rust/trains/trace.ts";
import { type Trigger, unservedRoutes } from "../../src/games/rust/trains/trigger.ts";
import { added, replaced, updated } from "../../src/games/rust/trains/words.ts";

const driven = (throttle: Throttle, more: Partial<Train> = {}): Train => ({
  throttle,
  track: "Default",
  conductor: true,
  ...more,
});
const IDLE: Train = { throttle: "Zero", track: "Default", conductor: false };
const through = (train: Train, ...words: string[]) => trace(train, words.map(added));
const placed = (words: string): Trigger => ({ Id: 1, Position: { x: 1, y: 2, z: 3 }, ...added(words) });

describe("the examples of the plugin's manual", () => {
  test.each<[string, Throttle, Throttle, Throttle?, number?]>([
    ["Lo", "Fwd_Hi", "Fwd_Lo"],
    ["Fwd Lo", "Rev_Hi", "Fwd_Lo"],
    ["Invert", "Fwd_Med", "Rev_Med"],
    ["Invert Med", "Fwd_Hi", "Rev_Med"],
    ["Brake Med", "Fwd_Hi", "Fwd_Med", "Rev_Lo"],
    ["Brake Zero 10 Hi", "Fwd_Med", "Fwd_Hi", "Rev_Lo", 10],
    ["Brake Zero 15 Hi", "Rev_Lo", "Rev_Hi", "Fwd_Lo", 15],
    ["Zero 20 Med", "Rev_Hi", "Rev_Med", undefined, 20],
  ])("%s takes %s to %s", (words, from, to, braking, seconds) => {
    const [passage] = through(driven(from), words);
    expect([passage?.train, passage?.braking, passage?.stopSeconds]).toEqual([driven(to), braking, seconds]);
  });

  test("Left holds for every later junction, and Right changes nothing else", () => {
    const tracks = through(driven("Fwd_Hi"), "Left", "Lo", "Hi", "Right").map(
      ({ train }) => `${train.throttle} ${train.track}`,
    );
    expect(tracks).toEqual(["Fwd_Hi Left", "Fwd_Lo Left", "Fwd_Hi Left", "Fwd_Hi Right"]);
  });

  test.each(["Conductor Fwd Hi Left", "Conductor Fwd Hi"])(
    "%s boards a conductor and drives off",
    (words) => {
      expect(through(IDLE, words)).toMatchObject([
        { boarded: true, train: driven("Fwd_Hi", { track: "Left" }) },
      ]);
    },
  );

  test("@Route1 Conductor Fwd Hi Left makes a train that ignores other routes", () => {
    expect(
      through(IDLE, "@Route1 Conductor Fwd Hi Left", "@Route2 Right", "@route1 Lo", "Swap"),
    ).toMatchObject([
      { boarded: true, train: { throttle: "Fwd_Hi", track: "Left", route: "Route1" } },
      { ignored: "other route", train: { track: "Left" } },
      { train: { throttle: "Fwd_Lo" } },
      { train: { track: "Right" } },
    ]);
  });

  test.each([
    ["Route1", "Left"],
    ["Route2", "Default"],
    [undefined, "Default"],
  ])("@Route1 Left leaves a train of route %s on %s", (route, track) => {
    expect(through(driven("Fwd_Hi", { route }), "@Route1 Left")[0]?.train.track).toBe(track);
  });

  test.each([
    ["60", { StopDuration: 60 }],
    ["Left", { TrackSelection: "Left" }],
    ["Fwd Hi", { Direction: "Fwd", Speed: "Hi" }],
    ["@Route2", { Route: "Route2" }],
    ["Conductor Fwd Hi", { AddConductor: true, Direction: "Fwd", Speed: "Hi" }],
    ["disabled", { Enabled: false }],
    ["enabled", { Enabled: true }],
  ])("an update with %s changes only that", (words, change) => {
    const trigger = placed("@Route1 Rev Lo Right 5");
    expect(updated(trigger, words)).toEqual({ ...trigger, ...change });
  });

  test("Workcart spawns a workcart without a conductor", () => {
    expect(added("Workcart")).toEqual({ TrainCars: ["Workcart"] });
  });

  test.each([
    "Workcart WagonA WagonB",
    "Workcart WagonC WagonC",
    "Workcart Workcart",
    "Workcart WagonA WagonB WagonC Workcart",
    "Locomotive Workcart WagonA WagonB WagonC WagonFuel WagonLoot WagonResource WorkcartCovered",
    "",
  ])('the cars "%s" replace those that were there, in order', (words) => {
    expect(edited(placed("Caboose"), { verb: "cars", words })?.TrainCars?.join(" ")).toBe(words);
  });
});

describe("the plugin's finer rules", () => {
  test.each([
    ["start BRAKES destroyer", { AddConductor: true, Brake: true, Destroy: true }],
    ["45", { StopDuration: 45, Speed: "Zero" }],
    ["Hi Zero", { Speed: "Zero" }],
    ["zero lo hi", { Speed: "Zero", DepartureSpeed: "Hi" }],
    ["Left 250%", { TrackSelection: "Left", Chance: 1 }],
    ["wagona_r sedan_R", { TrainCars: ["WagonA_R", "Sedan"] }],
  ])("%s", (words, fields) => expect(added(words)).toEqual(fields));

  test("one bad word cancels the rest", () => {
    expect(() => added("Brake Zreo 15")).toThrow('"Zreo" is not a trigger option. Did you mean "Zero"?');
  });

  test("Hi on a stop sets its departure, and a replacement keeps only the place", () => {
    const stop = { ...placed("Brake Zero 5 Workcart"), Commands: ["say hi"], RotationAngle: 90 };
    expect(updated(stop, "Hi")).toMatchObject({ Speed: "Zero", DepartureSpeed: "Hi" });
    expect(replaced(stop, "Left")).toEqual({
      Id: 1,
      Position: stop.Position,
      RotationAngle: 90,
      TrackSelection: "Left",
    });
  });

  test("a stop lasts 30 s and ends at Med unless it says otherwise, and 0% is always", () => {
    expect(through(driven("Fwd_Hi"), "Brake Invert 0%")).toEqual([
      { train: driven("Rev_Med"), braking: "Rev_Lo", stopSeconds: 30 },
    ]);
  });

  test("who ignores what", () => {
    const reasons = through(
      IDLE,
      "Hi",
      "Conductor Destroy",
      "Workcart Conductor",
      "Conductor",
      "Lo Disabled",
      "Destroy",
      "Hi",
    );
    expect(reasons.map(({ ignored }) => ignored)).toEqual([
      ...["no conductor", "no conductor", "no conductor", undefined, "disabled", undefined, "destroyed"],
    ]);
  });

  test("a route is served only by an enabled trigger that gives a conductor", () => {
    const triggers = ["@A Left", "@a Conductor", "@B Left", "@B Conductor Disabled", "@C Left Disabled"].map(
      placed,
    );
    expect(unservedRoutes(triggers)).toEqual(["B"]);
  });
});
