import type { FastifyInstance } from "fastify";
import type { Services } from "../services/index.ts";

export function pluginsRoutes(_app: FastifyInstance, _services: Services): void {}
