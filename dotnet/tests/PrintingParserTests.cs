using Gangway.Printing;
using Gangway.Printing.Cups;
using Gangway.Printing.Documents;
using Gangway.Printing.Printers;

namespace Gangway.Tests;

public class PrintingParserTests
{
    private const int MiB = 1024 * 1024;

    [Theory]
    [InlineData(null, new[] { 0, 1, 2, 3, 4 })]
    [InlineData(" 2 – 3 ,1", new[] { 1, 2, 0 })]
    [InlineData("-2,4-", new[] { 0, 1, 3, 4 })]
    public void PageRangesAreReadInOrder(string? ranges, int[] pages) => Assert.Equal(pages, PageRanges.Parse(ranges, 5));

    [Theory]
    [InlineData("")]
    [InlineData("0")]
    [InlineData("-")]
    [InlineData("3-2")]
    [InlineData("1,,2")]
    [InlineData("6-")]
    [InlineData("1-99999999999")]
    [InlineData("x-2")]
    public void BadPageRangesAreRefused(string ranges) => Assert.Throws<PrintException>(() => PageRanges.Parse(ranges, 5));

    [Fact]
    public void AJobMayHaveItsLimitOfPagesAndNoMore()
    {
        Assert.Equal(PageRanges.MostPages, PageRanges.Parse("1-,1-", PageRanges.MostPages / 2).Length);
        Assert.Equal("TOO_LARGE", Assert.Throws<PrintException>(() => PageRanges.Parse("1-,1-,1", PageRanges.MostPages / 2)).Code);
    }

    [Fact]
    public void MutatedPageRangesStayInsideTheDocument() => Mutations.EndClearly<string, PrintException>(
        Mutations.Of("1-3,5,8-", "-20, 999-1000"), MiB, text => Assert.True(PageRanges.Parse(text, 1000).All(page => page is >= 0 and < 1000)));

    [Fact]
    public void MutatedPapersAreSizesOrRefused() => Mutations.EndClearly<string, PrintException>(
        Mutations.Of("4x6in", "80.5 × 120 mm", "58mm", "Letter"), MiB, text => Assert.InRange(Papers.Resolve(text, FolderSpooler.Printer).Width, 3, 5080));

    [Fact]
    public void MutatedTextHasNoControlCharacterOrIsRefused() => Mutations.EndClearly<byte[], PrintException>(
        Mutations.Of("\uFEFFé\tb\r\nc\f"u8.ToArray(), System.Text.Encoding.Unicode.GetBytes("\uFEFFé 🖨\r\n")),
        MiB,
        bytes => Assert.DoesNotContain(TextDecoder.Read(new PrintPart { Data = bytes }), unit => char.IsControl(unit) && unit is not ('\n' or '\f')));

    [Theory]
    [InlineData(false, null, "BRMonoColor=Mono")]
    [InlineData(true, 1200, "BRMonoColor=FullColor Resolution=1200x600dpi")]
    [InlineData(null, 120, "")]
    public void ADriversOwnWordsAreFound(bool? color, int? dpi, string expected)
    {
        const string ppd = "*BRMonoColor Auto/Auto: \"\"\n*BRMonoColor FullColor/Color: \"\"\n*BRMonoColor Mono/Mono: \"\"\n*Resolution 1200x600dpi/Fine: \"\"\n";
        var options = Ppd.OptionsFor(ppd, new DriverOptions(Papers.A4, 1, true, null, color, null, dpi));
        Assert.Equal(expected, string.Join(" ", options.Select(option => $"{option.Name}={option.Value}")));
    }
}
