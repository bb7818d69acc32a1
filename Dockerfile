# With no build argument, this builds from source. With BASE_IMAGE (Java 17 or later, sh, tar and
# wget), it pulls no other image and packs the archive that `mvn package` made.
ARG BASE_IMAGE
ARG BUILD_IMAGE=${BASE_IMAGE:-maven:3.9-eclipse-temurin-25}

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN if command -v mvn >/dev/null; then \
      rm -rf cli/target && mvn -B -q -pl cli -am -Dmaven.test.skip -Drsfr.skipTraining=true package; \
    elif ! ls cli/target/rsfr-*.tar.gz >/dev/null 2>&1; then \
      echo 'This image has no Maven, so run "mvn package" first.' >&2 && exit 1; \
    fi \
 && mkdir /unpacked \
 && tar -xozf cli/target/rsfr-*.tar.gz -C /unpacked \
 && mv /unpacked/rsfr-* /rsfr \
 && rm -rf /rsfr/docs /rsfr/deploy

FROM ${BASE_IMAGE:-eclipse-temurin:25-jre-alpine}
COPY --from=build /rsfr /opt/rsfr
ENV PATH=/opt/rsfr/bin:$PATH RSFR_SERVE_BIND=0.0.0.0 RSFR_SERVE_HTTP_PORT=7711
# `docker stop` kills after 10 s, unless it is told otherwise.
ENV RSFR_SERVE_STOP_SECONDS=8
USER 10001:10001
EXPOSE 7710 7711
HEALTHCHECK --interval=5s --timeout=3s --start-period=60s CMD ["/opt/rsfr/container/health-check"]
ENTRYPOINT ["/opt/rsfr/container/entrypoint"]
CMD ["serve"]
