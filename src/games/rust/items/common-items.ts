/** Short names of everyday items, so that these can be given before an item list is imported. */
export const COMMON_ITEMS: readonly string[] = [
  ...["wood", "stones", "metal.ore", "metal.fragments", "hq.metal.ore", "metal.refined", "sulfur.ore", "sulfur"],
  ...["charcoal", "gunpowder", "scrap", "cloth", "leather", "fat.animal", "bone.fragments", "lowgradefuel"],
  ...["crude.oil", "diesel_barrel", "explosives", "gears", "metalblade", "metalpipe", "metalspring", "rope"],
  ...["roadsigns", "sewingkit", "sheetmetal", "tarp", "techparts", "riflebody", "semibody", "smgbody", "fuse"],
  ...["keycard_green", "keycard_blue", "keycard_red", "supply.signal", "bandage", "syringe.medical"],
  ...["largemedkit", "antiradpills", "apple", "pumpkin", "corn", "can.beans", "can.tuna", "chocolate"],
  ...["rock", "torch", "hammer", "building.planner", "hatchet", "pickaxe", "stonehatchet", "stone.pickaxe"],
  ...["axe.salvaged", "icepick.salvaged", "jackhammer", "chainsaw", "bow.hunting", "crossbow", "arrow.wooden"],
  ...["pistol.revolver", "pistol.semiauto", "pistol.python", "shotgun.pump", "shotgun.double", "smg.thompson"],
  ...["smg.mp5", "rifle.semiauto", "rifle.ak", "rifle.lr300", "rifle.bolt", "rifle.l96", "lmg.m249"],
  ...["ammo.pistol", "ammo.rifle", "ammo.rifle.explosive", "ammo.shotgun", "ammo.rocket.basic"],
  ...["rocket.launcher", "explosive.timed", "explosive.satchel", "grenade.f1", "hazmatsuit", "hoodie", "pants"],
  ...["shoes.boots", "coffeecan.helmet", "roadsign.jacket", "roadsign.kilt", "metal.facemask"],
  ...["metal.plate.torso", "sleepingbag", "furnace", "box.wooden", "box.wooden.large", "cupboard.tool"],
  ...["lock.code", "door.hinged.metal", "workbench1", "workbench2", "workbench3"],
];
