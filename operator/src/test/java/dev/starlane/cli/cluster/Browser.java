package dev.starlane.cli.cluster;

import static org.awaitility.Awaitility.await;

import dev.starlane.Repository;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;

/** Debian's Chromium, without a window. */
final class Browser implements AutoCloseable {
  final ChromeDriver driver;

  Browser() {
    ChromeOptions options = new ChromeOptions().setBinary("/usr/bin/chromium");
    // CI runs as root, where Chromium's sandbox refuses to start.
    options.addArguments(
        "--headless=new",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-dev-shm-usage",
        "--window-size=1200,900",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                .build(),
            options);
  }

  List<WebElement> all(String selector) {
    return driver.findElements(By.cssSelector(selector));
  }

  /** The first such element that shows the text, once there is one. */
  WebElement awaitText(String selector, String text) {
    return awaitText(selector, text, element -> {});
  }

  /** The action is part of the wait, because an update can replace the element that was found. */
  WebElement awaitText(String selector, String text, Consumer<WebElement> action) {
    return await(selector + " with " + text)
        .atMost(Duration.ofMinutes(3))
        .pollInterval(Duration.ofMillis(300))
        .ignoreException(StaleElementReferenceException.class)
        .until(
            () -> {
              Optional<WebElement> found =
                  all(selector).stream().filter(it -> it.getText().contains(text)).findFirst();
              found.ifPresent(action);
              return found;
            },
            Optional::isPresent)
        .orElseThrow();
  }

  void click(String selector, String text) {
    awaitText(selector, text, WebElement::click);
  }

  void type(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  WebElement focused() {
    return driver.switchTo().activeElement();
  }

  /** Script errors, and whatever the Content-Security-Policy blocked. */
  List<String> complaints() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Leaves a picture in {@code operator/target/screenshots}. */
  void photograph(String name) throws IOException {
    Path folder = Files.createDirectories(Repository.file("operator/target/screenshots"));
    Files.write(
        folder.resolve(name + ".png"), all("body").get(0).getScreenshotAs(OutputType.BYTES));
  }

  @Override
  public void close() {
    driver.quit();
  }
}
