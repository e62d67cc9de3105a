# From the project's root: docker build -f infra/deploy/Dockerfile -t turnback .
FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY . .
# Installing builds it too.
RUN npm ci --include=dev --no-audit --no-fund && npm prune --omit=dev

# chdb needs glibc, so not Alpine.
FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
RUN install -d -o node /data
USER node
VOLUME /data
ENV NODE_ENV=production TURNBACK_DATA_DIR=/data TURNBACK_HTTP_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK --interval=10s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["node", "dist/app/main.js"]
CMD ["serve", "vienna-u6"]
