using System.CommandLine;

namespace CalGrid.Silo.Settings;

/// <summary>The flags that override settings. Secrets have none, since other users can read a command line.</summary>
internal sealed class SettingFlags
{
    private readonly Option<string?> _file = new("--config")
    {
        HelpName = "FILE.json",
        Description = "A configuration file. Default: CALGRID_CONFIG.",
    };
    private readonly List<(Option Option, string Key)> _flags = [];

    public IEnumerable<Option> Options => _flags.Select(flag => flag.Option).Append(_file);

    public static SettingFlags OfClient() => new SettingFlags()
        .Add("--redis", "HOST:PORT", "Redis", "The Redis of the cluster to join.")
        .Add("--cluster", "NAME", "Cluster", "The cluster's name in that Redis. Default: calgrid.")
        .Add("--tls-certificate", "FILE.pem", "Tls:Certificate", "This process's certificate, for mutual TLS.")
        .Add("--tls-key", "FILE.pem", "Tls:Key", "The certificate's private key.")
        .Add("--tls-authority", "FILE.pem", "Tls:Authority", "The authority whose signature admits a peer.");

    public static SettingFlags OfSilo()
    {
        var flags = OfClient()
            .Add("--port", "N", "Port", "The port for other silos. Default: the first free one from 11111.")
            .Add("--gateway-port", "N", "GatewayPort", "The port for clients. Default: the first free one from 30000.")
            .Add("--address", "IP", "Address", "The address to listen on. Default: 127.0.0.1; any other needs TLS.")
            .Add("--threads", "N", "Grid:Threads", "Compute threads. Default: one a core.")
            .Add("--urls", "URL", "Urls", "Serve /healthz, /readyz and /metrics here, such as http://127.0.0.1:8081.");
        var unencrypted = new Option<bool>("--allow-unencrypted")
        {
            Description = "Listen beyond loopback without TLS, on a network that you trust.",
        };
        flags._flags.Add((unencrypted, nameof(HostSettings.AllowUnencrypted)));
        return flags;
    }

    public SettingFlags Add(string name, string valueName, string key, string help)
    {
        _flags.Add((new Option<string?>(name) { HelpName = valueName, Description = help }, key));
        return this;
    }

    /// <summary>The settings that the flags give, by key.</summary>
    public Dictionary<string, string?> Given(ParseResult parsed) => _flags
        .Select(flag => (flag.Key, Result: parsed.GetResult(flag.Option)))
        .Where(flag => flag.Result is { Implicit: false })
        .ToDictionary(flag => flag.Key, flag => flag.Result!.Tokens is [var token, ..] ? token.Value : (string?)bool.TrueString);

    public string? File(ParseResult parsed) => parsed.GetValue(_file);

    public SettingSources Load(ParseResult parsed) => SettingSources.Load(File(parsed), Given(parsed));
}
