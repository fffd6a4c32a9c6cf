# Build from the repository's root: docker build -f deploy/Dockerfile -t calgrid .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Silo -c Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true -o /app/silo
RUN dotnet publish src/Client -c Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true -o /app/tool

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
USER 1654
ENTRYPOINT ["dotnet", "/app/silo/CalGrid.Silo.dll"]
