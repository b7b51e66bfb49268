FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:24-bookworm-slim
# For a gateway with no redis.url, which runs a Redis of its own in /data.
RUN apt-get update \
  && apt-get install -y --no-install-recommends redis-server \
  && rm -rf /var/lib/apt/lists/* \
  && install -d -o node -g node /data
COPY --from=build /app/package.json /app/
COPY --from=build /app/node_modules /app/node_modules
COPY --from=build /app/dist /app/dist
COPY --from=build /app/samples /app/samples
COPY --from=build /app/config /app/config
RUN ln -s /app/dist/cli/main.js /usr/local/bin/ordergate
USER node
WORKDIR /data
VOLUME /data
ENV ORDERGATE_DATA_DIR=/data
EXPOSE 2575 8575
ENTRYPOINT ["ordergate"]
CMD ["serve", "--config", "/etc/ordergate/ordergate.yaml"]
