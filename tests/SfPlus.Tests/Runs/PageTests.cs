using System.Xml.Linq;
using PuppeteerSharp;

namespace SfPlus.Tests.Runs;

/// <summary>Opens each kind of page in Chromium. With SFPLUS_SCREENSHOTS set to a folder, it also saves pictures there.</summary>
public sealed class PageTests : Sandbox
{
    private const string Faults = """
        () => {
          const faults = document.documentElement.scrollWidth > innerWidth ? ['the page scrolls sideways'] : [];
          for (const svg of document.querySelectorAll('svg')) {
            const frame = svg.getBoundingClientRect(), name = svg.querySelector('title').textContent;
            const labels = [...svg.querySelectorAll('text')].filter(t => t.textContent.trim()).map(t => [t.textContent, t.getBoundingClientRect()]);
            labels.forEach(([text, a], i) => {
              if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1) faults.push(`${name}: '${text}' is clipped`);
              for (const [other, b] of labels.slice(i + 1))
                if (a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 2 && b.top < a.bottom - 2) faults.push(`${name}: '${text}' overlaps '${other}'`);
            });
          }
          return document.querySelector('svg') ? faults : ['there is no chart'];
        }
        """;

    [Theory]
    [InlineData("run", "run --series 300 --trajectories")]
    [InlineData("grid", "run --series 30 --irrigation 0:2:0.05")]
    [InlineData("alpha", "run --series 30 --alpha 0:1:0.1")]
    [InlineData("infeasible", "run --series 3 --irrigation 40 --trajectories")]
    [InlineData("solve", "solve --from 1951-05 --alpha 0.4")]
    [InlineData("fit", "fit --series 200")]
    [InlineData("reproduce", "reproduce")]
    public async Task A_page_loads_alone_with_no_label_clipped_or_overlapping(string name, string command)
    {
        Run($"{command} --out @page").Succeeds();
        await Inspect(name);
    }

    [Fact]
    public async Task So_does_a_comparison_of_runs()
    {
        Run("run --series 100 --no-report --out @synthetic").Succeeds();
        Run("run --historical --no-report --out @historical").Succeeds();
        Run("analyze @synthetic @historical --out @page").Succeeds();
        await Inspect("comparison");
    }

    [Fact]
    public async Task So_does_a_basin_of_56_plants()
    {
        Run(
                "run --series 16 --irrigation 0,1 --trajectories --out @page",
                Repository.Shared("basins/parana/system.toml")
            )
            .Succeeds();
        await Inspect("parana");
    }

    [Theory]
    [InlineData("<b>&\"")]
    [InlineData("=1+1")]
    [InlineData("[red]x_{1}")]
    public async Task A_plants_name_stays_text(string name)
    {
        WriteSystem(text =>
            text.Replace("\"Três Marias\"", $"'{name}'").Replace("name = \"São Francisco\"", $"name = '{name}'")
        );
        Assert.Contains($"tma    {name} ", Run("solve @system.toml --from 1951-05").Succeeds().Output);
        Assert.Contains(
            $"first is {name},",
            Run("run @system.toml --historical --trajectories --out @page").Succeeds().Output
        );
        Assert.Contains(XDocument.Load(At("page/analysis/cascade.svg")).Descendants(), element =>
            element.Name.LocalName == "text" && element.Value.Replace("\u200B", "") == name
        );
        Assert.Equal(
            name[0] == '=' ? $"'{name}" : name,
            Query(
                $"SELECT name FROM read_csv('{At("page/analysis/minimum_flows.csv")}', quote = '\"', escape = '\"') WHERE plant = 'tma'"
            )[0][0]
        );
        Assert.Equal(
            name,
            await Inspect(
                "names",
                "() => document.querySelector('b') ? 'markup' : document.querySelector('h1').textContent"
            )
        );
    }

    private async Task<string> Inspect(string name, string question = "() => ''")
    {
        string[] quiet =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=\"MAP * ~NOTFOUND\"",
        ];
        await using IBrowser browser = await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Repository.Tool("chromium"),
                Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
            }
        );
        await using IPage page = await browser.NewPageAsync();
        List<string> events = [];
        page.Request += (_, request) =>
            events.AddRange(
                request.Request.Url.EndsWith("report.html", StringComparison.Ordinal) ? [] : [request.Request.Url]
            );
        page.Console += (_, message) => events.Add(message.Message.Text);
        page.PageError += (_, error) => events.Add(error.Message);
        foreach (int width in new[] { 1200, 375 })
        {
            await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 800 });
            await page.GoToAsync(new Uri(At("page/report.html")).AbsoluteUri);
            if (Environment.GetEnvironmentVariable("SFPLUS_SCREENSHOTS") is string folder)
            {
                await page.ScreenshotAsync(
                    Path.Combine(folder, $"{name}-{width}.png"),
                    new ScreenshotOptions { FullPage = true }
                );
            }

            Assert.Empty(await page.EvaluateFunctionAsync<string[]>(Faults));
        }

        Assert.Empty(events);
        return await page.EvaluateFunctionAsync<string>(question);
    }
}
