FROM node:22-bookworm-slim AS build
WORKDIR /src
COPY . .
RUN npm pack --pack-destination /tmp

FROM node:22-bookworm-slim
COPY --from=build /tmp/garrison-*.tgz /tmp/
RUN npm install --global /tmp/garrison-*.tgz && npm cache clean --force && rm /tmp/garrison-*.tgz \
  && install -d -o node -g node /garrison /garrison/data
USER node
WORKDIR /garrison
VOLUME /garrison/data
EXPOSE 8787
ENTRYPOINT ["garrison"]
