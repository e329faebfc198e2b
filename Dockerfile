FROM node:22-bookworm AS build
WORKDIR /app
COPY . .
RUN npm ci && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN install -d -o node /data
USER node
ENV WAYLINE_HOST=0.0.0.0 WAYLINE_DATABASE=/data/wayline.db
VOLUME /data
EXPOSE 4000
ENTRYPOINT ["node", "dist/server/wayline.js"]
CMD ["serve"]
