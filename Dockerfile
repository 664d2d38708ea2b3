FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# With its own copy of .NET, the program is compiled ahead of time.
RUN dotnet publish src/Cli -c Release --use-current-runtime --self-contained -o /app

# OR-Tools needs glibc, so an Alpine image will not do.
FROM mcr.microsoft.com/dotnet/runtime-deps:10.0
COPY --from=build /app /app
USER 1654
ENTRYPOINT ["/app/sfplus"]
