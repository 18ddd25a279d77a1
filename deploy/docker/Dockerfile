# From the repository's root:
#
#   docker build -f deploy/docker/Dockerfile -t nqueens .
#
# The image serves CPUs and GPUs alike. The CUDA runtime is linked in, and the container toolkit
# supplies the driver.
ARG BUILDER=condaforge/miniforge3
FROM ${BUILDER} AS build
COPY . /source
RUN mkdir /package && tar -C /package --strip-components=1 -xf "$(/source/cmake/make-package portable)"

FROM debian:12-slim
COPY --from=build /package /usr/local
RUN install -d -o 10001 -g 10001 /data
# GKE only mounts the driver, there.
ENV NVIDIA_DRIVER_CAPABILITIES=compute LD_LIBRARY_PATH=/usr/local/nvidia/lib64
USER 10001:10001
WORKDIR /data
EXPOSE 7468 7469
ENTRYPOINT ["nqueens"]
CMD ["--help"]
